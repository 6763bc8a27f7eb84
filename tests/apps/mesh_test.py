import base64
import gzip
import json
import os
import struct
import unittest

import meshio
import numpy as np
from command import CommandTest

POINTS = np.mgrid[:8, :8, :8].reshape(3, -1).T * 0.25
VELOCITY = np.tile([1.0, -2.0, 3.0], (len(POINTS), 1))


def bgeo():
    header = b"BgeoV" + struct.pack(">9i", 5, len(POINTS), 0, 0, 0, 2, 0, 0, 0)
    header += struct.pack(">H2sHii", 2, b"id", 1, 1, 0) + struct.pack(">H8sHi3f", 8, b"velocity", 3, 5, 0, 0, 0)
    return header + np.hstack([POINTS, np.ones((len(POINTS), 2)), VELOCITY]).astype(">f4").tobytes()


def appended_vtu():
    array = '<DataArray type="Float32" Name="{}" NumberOfComponents="3" format="appended" offset="{}"/>'
    blocks = [struct.pack("<Q", 12 * len(POINTS)) + data.astype("<f4").tobytes() for data in (POINTS, VELOCITY)]
    xml = (
        '<VTKFile type="UnstructuredGrid" header_type="UInt64"><UnstructuredGrid>'
        f'<Piece NumberOfPoints="{len(POINTS)}">'
        f"<Points>{array.format('p', 0)}</Points><PointData>{array.format('Velocity', len(blocks[0]))}</PointData>"
        '</Piece></UnstructuredGrid><AppendedData encoding="raw">\n_'
    )
    return xml.encode() + b"".join(blocks) + b"\n</AppendedData></VTKFile>"


class Mesh(CommandTest):
    def write_every_format(self):
        for kind in ("f4", "f8"):
            cells = [("vertex", np.arange(len(POINTS), dtype="i4")[:, None])]
            data = {"mass": np.ones(len(POINTS)), "velocity": VELOCITY.astype(kind)}
            cloud = meshio.Mesh(POINTS.astype(kind), cells, data)
            columns = meshio.Mesh(POINTS.astype(kind), [], dict(zip(("vx", "vy", "vz"), VELOCITY.T, strict=True)))
            for binary in (False, True):
                stem = self.folder / f"{kind}-{binary}"
                meshio.vtk.write(f"{stem}-new.vtk", cloud, binary=binary)
                meshio.vtk.write(f"{stem}-old.vtk", cloud, binary=binary, fmt_version="4.2")
                meshio.vtu.write(f"{stem}.vtu", cloud, binary=binary)
                meshio.ply.write(f"{stem}.ply", columns, binary=binary)
            meshio.vtu.write(self.folder / f"{kind}-plain.vtu", cloud, compression=None)
        (self.folder / "appended.vtu").write_bytes(appended_vtu())
        (self.folder / "plain.bgeo").write_bytes(bgeo())
        (self.folder / "packed.BGEO").write_bytes(gzip.compress(bgeo()))
        (self.folder / "binary.xyz").write_bytes(POINTS.astype("<f4").tobytes())
        np.savetxt(self.folder / "text.xyz", POINTS)
        np.savetxt(self.folder / "table.csv", np.hstack([POINTS, VELOCITY]), delimiter=",", header="x,y,z,vx,vy,vz")
        return sorted(self.folder.iterdir())

    def test_each_family_of_liquids_has_a_closed_surface_with_its_fractions(self):
        flags = "--duration", 0, "--export", "mesh,particles", "--animation", "jar.glb", "--out", "out"
        self.decant("run", "vinaigrette", "--set", "liquids.ink.preset=ink", *flags)
        mesh = meshio.read(self.folder / "out/surface_00000.ply")
        triangles, data = mesh.cells_dict["triangle"], mesh.point_data
        np.testing.assert_allclose(data["fraction_main"] + data["fraction_ink"] + data["fraction_oil"], 1, atol=1e-5)
        for family, liquid in enumerate(["main", "oil"]):
            own = triangles[(data["family"][triangles] == family).all(axis=1)]
            edges = {tuple(edge) for edge in np.vstack([own[:, [0, 1]], own[:, [1, 2]], own[:, [2, 0]]])}
            self.assertEqual(edges, {edge[::-1] for edge in edges})
            np.testing.assert_allclose(data[f"fraction_{liquid}"][own], 1, atol=1e-5)
            volume = np.linalg.det(mesh.points[own].astype(float)).sum() / 6
            self.assertAlmostEqual(volume / float(self.stats("out")[0][f"jar.volume.{liquid}"]), 1, delta=0.03)
        self.assertIn("fraction_ink", meshio.read(self.folder / "out/particles_00000.vtk").point_data)
        animation = (self.folder / "jar.glb").read_bytes()
        self.assertTrue(b'"oily 00000"' in animation and b'"_fraction_oil"' in animation)

    def test_every_input_format_gives_the_same_surface_and_its_velocity(self):
        first = None
        for path in self.write_every_format():
            self.decant("mesh", path, "--out", "out/surface.vtk", "--overwrite")
            mesh = meshio.read(self.folder / "out/surface.vtk")
            first = first or mesh
            np.testing.assert_array_equal(mesh.points, first.points, path.name)
            if path.suffix != ".xyz":
                np.testing.assert_allclose(mesh.point_data["velocity"] - VELOCITY[0], 0, atol=1e-4, err_msg=path.name)
        # The cube's faces stand out a little, to make up for the volume of its rounded edges.
        np.testing.assert_allclose(np.ptp(first.points, axis=0), 2, atol=0.15)
        volume = np.linalg.det(first.points[first.cells_dict["triangle"]]).sum() / 6
        self.assertAlmostEqual(volume / 8, 1, delta=0.02)

    def test_a_cut_file_is_named(self):
        for path in self.write_every_format():
            path.write_bytes(path.read_bytes()[: 1001 if path.stat().st_size > 2000 else 301])
            self.assertIn(path.name, self.decant("mesh", path, "--radius", 0.1, status=2).stderr)

    def test_every_output_format_has_the_same_triangles(self):
        np.savetxt(self.folder / "a.xyz", POINTS)
        for ending in ("ply", "obj", "stl", "vtk", "gltf", "glb"):
            self.decant("mesh", "a.xyz", "--out", f"a.{ending}")
        meshes = [meshio.read(self.folder / f"a.{ending}") for ending in ("ply", "obj", "stl", "vtk")]
        corners = [mesh.points[mesh.cells_dict["triangle"]] for mesh in meshes]
        glb = (self.folder / "a.glb").read_bytes()
        json_end = 20 + struct.unpack_from("<I", glb, 12)[0]
        gltf = json.loads((self.folder / "a.gltf").read_text())
        embedded = base64.b64decode(gltf["buffers"][0]["uri"].partition(",")[2])
        for document, buffer in ((gltf, embedded), (json.loads(glb[20:json_end]), glb[json_end + 8 :])):
            primitive = document["meshes"][0]["primitives"][0]
            arrays = []
            for index, kind in ((primitive["attributes"]["POSITION"], "<f4"), (primitive["indices"], "<u4")):
                view = document["bufferViews"][document["accessors"][index]["bufferView"]]
                arrays.append(np.frombuffer(buffer, kind, view["byteLength"] // 4, view["byteOffset"]).reshape(-1, 3))
            corners.append(arrays[0][arrays[1]])
        for other in corners[1:]:
            np.testing.assert_allclose(other, corners[0], atol=1e-6)

    def test_a_sequence_is_shared_by_frame_number_and_survives_a_damaged_frame(self):
        for frame in (8, 9, 10, 11, 12):
            np.savetxt(self.folder / f"particles_{frame}.xyz", POINTS + frame)
        (self.folder / "particles_10.xyz").write_text("1 2 three\n")
        done = self.decant("mesh", "particles_{}.xyz", "--start", 9, "--end", 11, "--out", "out", status=2)
        self.assertIn("particles_10.xyz:1", done.stderr)
        self.assertEqual(sorted(os.listdir(self.folder / "out")), ["surface_11.ply", "surface_9.ply"])

    def test_an_input_is_never_replaced(self):
        meshio.write(self.folder / "a.ply", meshio.Mesh(POINTS, []))
        self.assertIn("replace", self.decant("mesh", "a.ply", "--out", "./a.ply", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
