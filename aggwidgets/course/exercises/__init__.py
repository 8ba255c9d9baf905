"""The course's own exercises: lesson NN's are the dict EXERCISES in _lNN.py, keyed "NN.1", …."""
