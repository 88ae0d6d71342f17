from ..engine.classifying.surfaces import Surfaces, found, trained

__all__ = ["Surfaces", "found", "trained"]
