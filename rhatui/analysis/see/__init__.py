"""Single events: from runs to a curve, a rate, a bound and a verdict."""
