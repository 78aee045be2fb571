"""A Workbench render with the overlay drawn over it by the code that draws it in the 3D view."""

import bpy
import gpu
import numpy as np
from mathutils import Matrix, Vector

from bimscrew.blender.overlay import draw_over


def picture(path, target, direction, distance, size=(480, 320)):
    """Saves a PNG, and returns its pixels, bottom row first, with the camera's projection."""
    scene = bpy.context.scene
    scene.camera = camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(camera)
    camera.data.clip_start = distance / 20
    camera.location = Vector(target) + Vector(direction).normalized() * distance
    camera.rotation_euler = Vector(direction).to_track_quat("Z", "Y").to_euler()
    scene.world = scene.world or bpy.data.worlds.new("World")
    scene.world.color = (1, 1, 1)
    scene.view_settings.view_transform = "Standard"
    scene.display.shading.color_type, scene.display.shading.show_object_outline = "OBJECT", True
    render = scene.render
    render.engine, render.filepath = "BLENDER_WORKBENCH", str(path)
    render.resolution_x, render.resolution_y, render.resolution_percentage = *size, 100
    bpy.ops.render.render(write_still=True)
    image = bpy.data.images.load(str(path))
    pixels = np.array(image.pixels).reshape(size[1], size[0], 4)
    lens = camera.calc_matrix_camera(bpy.context.evaluated_depsgraph_get(), x=size[0], y=size[1])
    perspective = lens @ camera.matrix_world.inverted()
    over = _drawn(perspective, size)
    pixels[..., :3] = over[..., :3] + pixels[..., :3] * (1 - over[..., 3:])
    image.pixels = pixels.ravel()
    image.save()
    return pixels, perspective


def _drawn(perspective, size):
    canvas = gpu.types.GPUOffScreen(*size)
    with canvas.bind(), gpu.matrix.push_pop(), gpu.matrix.push_pop_projection():
        frame = gpu.state.active_framebuffer_get()
        frame.clear(color=(0, 0, 0, 0))
        gpu.matrix.load_identity()
        gpu.matrix.load_projection_matrix(
            Matrix.Translation((-1, -1, 0)) @ Matrix.Diagonal((2 / size[0], 2 / size[1], 1, 1))
        )
        draw_over(perspective, size, 1.0)
        pixels = frame.read_color(0, 0, *size, 4, 0, "UBYTE").to_list()
    canvas.free()
    return np.array(pixels).reshape(size[1], size[0], 4) / 255
