"""The steps of `classify`: measuring features, learning classes, and labelling."""
