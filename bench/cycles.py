# Run by Blender: renders the diffuse scene that bench/cycles.js describes, on one thread, and prints the time.
import json
import sys
import time

import bpy
from mathutils import Matrix

with open(sys.argv[-1]) as file:
    given = json.load(file)

bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
for part in given["parts"]:
    triples = lambda values: list(zip(*[iter(values)] * 3))
    mesh = bpy.data.meshes.new("part")
    mesh.from_pydata(triples(part["positions"]), [], triples(part["indices"]))
    material = bpy.data.materials.new("part")
    material.use_nodes = True
    nodes = material.node_tree.nodes
    shader = nodes.new("ShaderNodeEmission" if "radiance" in part else "ShaderNodeBsdfDiffuse")
    shader.inputs["Color"].default_value = [*part.get("radiance", part["albedo"]), 1]
    material.node_tree.links.new(shader.outputs[0], nodes["Material Output"].inputs["Surface"])
    mesh.materials.append(material)
    scene.collection.objects.link(bpy.data.objects.new("part", mesh))

scene.camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
scene.collection.objects.link(scene.camera)
scene.camera.matrix_world = Matrix([given["cameraToWorld"][at : at + 4] for at in range(0, 16, 4)])
scene.camera.data.sensor_fit = "HORIZONTAL"
scene.camera.data.angle = given["fov"]
scene.camera.data.clip_start = 1e-4

render, cycles = scene.render, scene.cycles
render.engine = "CYCLES"
render.resolution_x, render.resolution_y = given["size"]
render.threads_mode, render.threads = "FIXED", 1
render.image_settings.file_format = "OPEN_EXR"
render.filepath = given["output"]
cycles.use_denoising = cycles.use_adaptive_sampling = False
cycles.sample_clamp_indirect = 0
cycles.max_bounces = cycles.diffuse_bounces = given["segments"] - 2


def seconds(samples):
    cycles.samples = samples
    start = time.process_time()
    bpy.ops.render.render(write_still=True)
    return time.process_time() - start


# The first render warms up; the difference of the next two leaves out all that is not sampling.
seconds(1)
overhead = seconds(1)
print("SECONDS", seconds(given["spp"] + 1) - overhead)
