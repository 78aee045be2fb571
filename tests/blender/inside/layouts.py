"""With no window Blender makes no UILayout. This one holds each call to Blender's own description of the class."""

from types import SimpleNamespace

import bpy

_FUNCTIONS = bpy.types.UILayout.bl_rna.functions


class Layout:
    def __init__(self, texts, buttons):
        self.__dict__.update(texts=texts, buttons=buttons)

    def __setattr__(self, name, value):
        assert not bpy.types.UILayout.bl_rna.properties[name].is_readonly

    def __getattr__(self, name):
        parameters = {each.identifier: each for each in _FUNCTIONS[name].parameters if not each.is_output}
        required = [key for key, each in parameters.items() if each.is_required]

        def call(*positional, **named):
            assert len(positional) == len(required), name
            given = dict(zip(required, positional, strict=True)) | named
            for key, value in given.items():
                assert key != "icon" or value in parameters[key].enum_items, value
                assert parameters[key].type != "STRING" or isinstance(value, str), (key, value)
            self.texts.extend(filter(None, [given.get("text")]))
            return self._made(name, given)

        return call

    def _made(self, name, given):
        if name == "operator":
            self.buttons.append(given["operator"])
            group, operator = given["operator"].split(".")
            return _Arguments(getattr(getattr(bpy.ops, group), operator).get_rna_type())
        if name in ("prop", "prop_enum"):
            definition = given["data"].bl_rna.properties[given["property"]]
            assert name == "prop" or given["value"] in definition.enum_items
        if name == "template_list":
            kind, owner = getattr(bpy.types, given["listtype_name"]), given["dataptr"]
            assert -1 <= getattr(given["active_dataptr"], given["active_propname"]) < len(owner.slots)
            for index, item in enumerate(getattr(owner, given["propname"])):
                kind.draw_item(None, bpy.context, self, owner, item, 0, owner, given["active_propname"], index)
            kind.draw_filter(None, bpy.context, self)
        return Layout(self.texts, self.buttons)


class _Arguments:
    def __init__(self, definition):
        self.__dict__["names"] = definition.properties.keys()

    def __setattr__(self, name, value):
        assert name in self.names


def drawn(kind, **attributes):
    """The words and the buttons that a panel or dialog draws."""
    layout = Layout([], [])
    methods = {name: member for name, member in vars(kind).items() if name.startswith("_") and name[1] != "_"}
    kind.draw(type("Drawn", (), methods | attributes | {"layout": layout})(), bpy.context)
    return SimpleNamespace(text=" ".join(layout.texts), buttons=layout.buttons)


def sidebar():
    """By title, the panels that Blender would show."""
    panels = [getattr(bpy.types, name) for name in dir(bpy.types) if name.startswith("BIMSCREW_PT_")]
    return {panel.bl_label: drawn(panel) for panel in panels if panel.poll(bpy.context)}
