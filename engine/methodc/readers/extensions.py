"""Each format's module and its usual extension. The extension only decides which is asked first."""

FORMATS = {"andi": ".cdf", "agilent": ".d", "waters": ".raw", "mzml": ".mzml", "mzxml": ".mzxml"}
