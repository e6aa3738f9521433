from rhatui.cli import main

main()
