"""methodc: a language, compiler and engine for quantitative GC/MS methods."""
