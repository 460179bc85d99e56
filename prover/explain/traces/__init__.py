"""The events of a run, recorded from the real procedures and told as blocks of a document."""
