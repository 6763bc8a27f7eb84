"""Opens a USD animation of Decant's in Blender 4.2 or later, with clear glass and liquid and its own frame rate.

    blender --python apps/scripts/blender_import.py -- pour.usdc

USD's preview material has no transmission or absorption, and Blender's importer leaves the frame rate alone. The file
holds them as user properties, and this applies those.
"""

import sys
from pathlib import Path

import bpy


def make_clear(material: bpy.types.Material, absorption_per_m: list[float]) -> None:
    nodes = material.node_tree.nodes
    surface = next(node for node in nodes if node.type == "BSDF_PRINCIPLED")
    surface.inputs["Base Color"].default_value = (1, 1, 1, 1)
    surface.inputs["Alpha"].default_value = 1
    surface.inputs["Transmission Weight"].default_value = 1
    density = max(absorption_per_m)
    if density <= 0:
        return
    # Blender absorbs at the density times what the colour lacks of white.
    volume = nodes.new("ShaderNodeVolumeAbsorption")
    volume.inputs["Color"].default_value = (*(1 - rate / density for rate in absorption_per_m), 1)
    volume.inputs["Density"].default_value = density
    output = next(node for node in nodes if node.type == "OUTPUT_MATERIAL")
    material.node_tree.links.new(volume.outputs[0], output.inputs["Volume"])


def import_animation(path: Path) -> None:
    scene = bpy.context.scene
    earlier = set(scene.objects)
    bpy.ops.wm.usd_import(filepath=str(path.resolve()))
    for item in set(scene.objects) - earlier:
        if "fps" in item:
            scene.render.fps = max(round(item["fps"]), 1)
            scene.render.fps_base = scene.render.fps / item["fps"]
        if item.type == "CAMERA":
            scene.camera = item
        if item.type == "MESH" and "absorption" in item.data:
            make_clear(item.active_material, list(item.data["absorption"]))
    scene.render.engine = "CYCLES"


if __name__ == "__main__":
    if "--" not in sys.argv[:-1]:
        sys.exit(__doc__)
    bpy.ops.wm.read_homefile(use_empty=True)
    import_animation(Path(sys.argv[-1]))
