"""From a release to its harm: screening models, and the individual and societal risk that follow. SI units inside."""
