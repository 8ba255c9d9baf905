"""Binder starts Jupyter itself, so it is given the settings of `aggwidgets lab` here."""

from traitlets.config import Config

from aggwidgets.launch._server import settings

get_config().merge(Config(settings()))  # noqa: F821 (Jupyter supplies it)
