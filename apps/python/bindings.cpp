// The library's calls, one for one. The Python package adds the checks of types, the locks and the documentation.

#include <cstring>

#include "apps/python/binding_support.hpp"

namespace decant {
namespace {

nb::tuple arrays_of(TriangleMesh mesh) {
    return nb::make_tuple(array_of_rows(std::move(mesh.positions)), array_of_rows(std::move(mesh.normals)),
                          array_of_rows(std::move(mesh.triangles)));
}

/// Raises the exception of that name in decant.errors. A message may quote bytes that are not UTF-8.
void raise_as(const char* name, const std::exception& error) {
    const auto size = static_cast<Py_ssize_t>(std::strlen(error.what()));
    const nb::object message = nb::steal(PyUnicode_DecodeUTF8(error.what(), size, "backslashreplace"));
    const nb::object type = nb::module_::import_("decant.errors").attr(name);
    PyErr_SetObject(type.ptr(), message.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
    try {
        std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        raise_as("InputError", error);
    } catch (const SimulationError& error) {
        raise_as("SimulationError", error);
    } catch (const UnavailableError& error) {
        raise_as("UnavailableError", error);
    }
}

void bind_snapshot(nb::module_& module) {
    const nb::call_guard<WithoutGil> no_gil;
    nb::class_<Snapshot>(module, "Snapshot")
        .def_static(
            "read", [](const FilePath& path) { return Snapshot::read(path); }, no_gil)
        .def_static("from_bytes",
                    [](const nb::bytes& bytes) {
                        return Snapshot::from_bytes({bytes.c_str(), bytes.size()});
                    })
        .def(
            "write", [](const Snapshot& snapshot, const FilePath& path) { snapshot.write(path); }, no_gil)
        .def("to_bytes",
             [](const Snapshot& snapshot) {
                 const std::string bytes = snapshot.bytes();
                 return nb::bytes(bytes.data(), bytes.size());
             })
        .def("time", &Snapshot::time);
}

void bind_controls(nb::class_<World>& world) {
    const nb::call_guard<WithoutGil> no_gil;
    world
        .def_static(
            "load",
            [](const FilePath& scene, const Strings& overrides, const std::string& backend) {
                return World(scene, overrides, backend);
            },
            no_gil)
        .def_static("from_text", &World::from_text, no_gil)
        .def_static("from_snapshot", &World::from_snapshot, no_gil)
        .def("move_body", &World::move_body)
        .def("move_body_to_orientation", &World::move_body_to_orientation)
        .def("release_body", &World::release_body)
        .def("apply_force", &World::apply_force)
        .def("set_gravity", &World::set_gravity, no_gil)
        .def("set_flow", &World::set_flow, no_gil)
        .def("set", &World::set, no_gil)
        .def(
            "add_obstacles", [](World& self, const FilePath& file) { self.add_obstacles(file); }, no_gil)
        .def("advance", &advance<World, double>)
        .def("save", &World::save, no_gil)
        .def("restore", &World::restore, no_gil);
}

void bind_readings(nb::class_<World>& world) {
    world.def("time", &World::time)
        .def("scene_json", &World::scene_json)
        .def("warnings", &World::warnings)
        .def("longest_step", &World::longest_step)
        .def("statistics", [](const World& self) { return tuple_of(self.statistics()); })
        .def("body_names", &World::body_names)
        .def("position_of", &World::position_of)
        .def("rotation_of", &World::rotation_of)
        .def("orientation_of", &World::orientation_of)
        .def("velocity_of", &World::velocity_of)
        .def("angular_velocity_of", &World::angular_velocity_of)
        .def("force_on", &World::force_on)
        .def("torque_on", &World::torque_on)
        .def("pressure_at", &World::pressure_at)
        .def("extent_of", &World::extent_of)
        .def("capacity_of", &World::capacity_of)
        .def("volume_in", &World::volume_in)
        .def("volume_of", &World::volume_of)
        .def("particles",
             [](const World& self) {
                 ParticleCloud cloud = self.particles();
                 return nb::make_tuple(array_of_rows(std::move(cloud.positions)),
                                       array_of_rows(std::move(cloud.velocities)), array_of(std::move(cloud.ids)));
             })
        .def("fractions_of",
             [](const World& self, const std::string& liquid) { return array_of(self.fractions_of(liquid)); })
        .def(
            "export_particles", [](const World& self, const FilePath& path) { self.export_particles(path); },
            nb::call_guard<WithoutGil>());
}

void bind_pictures(nb::module_& module, nb::class_<World>& world) {
    nb::class_<Viewpoint>(module, "Viewpoint").def(nb::init<Vector3, Vector3, float, Vector3>());
    nb::class_<PictureOptions>(module, "PictureOptions")
        .def(nb::init<int, int, std::optional<Viewpoint>, std::string, std::string, std::string>(), nb::arg(),
             nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
    world.def("render", [](const World& self, const PictureOptions& options) {
        Picture picture = without_gil([&] { return self.render(options); });
        return array_of<uint8_t>(std::move(picture.pixels),
                                 {static_cast<size_t>(picture.height), static_cast<size_t>(picture.width), 3});
    });
    world.def("render_depth", [](const World& self, const PictureOptions& options) {
        DepthPicture picture = without_gil([&] { return self.render_depth(options); });
        return nb::make_tuple(array_of(std::move(picture.depths)), array_of(std::move(picture.body_ids)));
    });
    using Pixels = nb::ndarray<const uint8_t, nb::shape<-1, -1, 3>, nb::c_contig, nb::device::cpu>;
    module.def("export_picture", [](const Pixels& pixels, const FilePath& path) {
        export_picture({static_cast<int>(pixels.shape(1)), static_cast<int>(pixels.shape(0)),
                        rows_of(pixels.data(), pixels.size() / 3)},
                       path);
    });
}

void bind_meshes(nb::module_& module, nb::class_<World>& world) {
    world.def("surface", [](const World& self, const std::string& builder) {
        return arrays_of(without_gil([&] { return self.surface(builder); }));
    });
    module.def(
        "mesh_points",
        [](const Rows<double>& points, std::optional<float> radius, float cell_size, int smoothing,
           const std::string& backend) {
            const auto rows = rows_of(points.data(), points.shape(0));
            return arrays_of(without_gil([&] { return mesh_points(rows, {radius, cell_size, smoothing}, backend); }));
        },
        nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
    module.def("export_mesh", [](const Rows<float>& positions, const Rows<float>& normals,
                                 const Rows<uint32_t>& triangles, const FilePath& path) {
        export_mesh({rows_of(positions.data(), positions.shape(0)), rows_of(normals.data(), normals.shape(0)),
                     rows_of(triangles.data(), triangles.shape(0))},
                    path);
    });
}

}  // namespace
}  // namespace decant

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): nanobind's macro
    using namespace decant;
    // A world that a daemon thread still holds at exit is no leak.
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate);
    bind_snapshot(module);
    nb::class_<World> world(module, "World");
    bind_controls(world);
    bind_readings(world);
    bind_pictures(module, world);
    bind_meshes(module, world);
    bind_worlds(module);
    module.def("scene_names", &scene_names);
    module.def("use_threads", &use_threads, nb::call_guard<WithoutGil>());
}
