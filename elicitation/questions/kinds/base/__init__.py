"""What every kind of question must provide, and the parts that several kinds share."""
