"""A signal box for model railways.

Programs use Stellwerk through its command line, and tests through `stellwerk.bench`. All other packages are
internal: each says in its `__init__.py` what it offers to the others, and that may change with any release.
"""

__all__ = ["__version__"]
__version__ = "0.1.0"
