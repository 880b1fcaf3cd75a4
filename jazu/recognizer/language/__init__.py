"""What a language makes likely, which decoding weighs against the ink."""
