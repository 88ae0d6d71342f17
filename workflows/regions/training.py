from ..engine.classifying.training import MOST_CLASSES, Drawn, drawn_classes

__all__ = ["MOST_CLASSES", "Drawn", "drawn_classes"]
