from methodc.quantify.concentration import quantify
from methodc.quantify.hooks import QuantifyHooks


class SliceQuantitation(QuantifyHooks):
    def quantify(self, target, sample, row, calibration):
        if target.kind != "slice":
            return False
        result = row[target.name]
        quantify(self.method, target, sample, result, calibration.curves.get(target.name))
        if result.result is not None:
            result.result *= target.scale
        return True
