"""What takes several steps and belongs to no screen: files, imports, exports, menus."""
