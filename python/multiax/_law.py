from ._plugin import Plugin


class DamageLaw(Plugin):
    kind = "damage law"
