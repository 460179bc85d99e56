"""The parts of a checked proof or model, each as blocks of a document."""
