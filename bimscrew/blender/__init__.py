"""The Blender extension.

Only `addon`, `bridge`, `operators`, `overlay`, `panels`, `runtime`, `scene` and `settings` import bpy, and only
`bridge` calls Bonsai. Nothing that Bonsai ships is imported before a check, so the panel loads without Bonsai.
"""
