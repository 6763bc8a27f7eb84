// The calls of a batch. Each list with an item for every world is a NumPy array.

#include <nanobind/stl/variant.h>

#include "apps/python/binding_support.hpp"

namespace decant {
namespace {

template <class Number>
using Column = nb::ndarray<const Number, nb::shape<-1>, nb::c_contig, nb::device::cpu>;

template <class Number>
std::vector<Number> list_of(const Column<Number>& column) {
    return std::vector<Number>(column.data(), column.data() + column.size());
}

std::vector<std::array<float, 3>> list_of(const Rows<float>& rows) { return rows_of(rows.data(), rows.shape(0)); }

std::vector<std::array<float, 4>> list_of(const Rows<float, 4>& rows) {
    return rows_of<float, 4>(rows.data(), rows.shape(0));
}

void bind_controls(nb::class_<Worlds>& worlds) {
    const nb::call_guard<WithoutGil> no_gil;
    using Mask = const Column<bool>&;
    worlds.def(nb::init<const std::vector<WorldSource>&, const std::string&>(), no_gil)
        .def("at", &Worlds::at, nb::rv_policy::reference_internal)
        .def("move_body",
             [](Worlds& self, const std::string& name, const Rows<float>& positions, const Rows<float>& rotations,
                const Column<double>& seconds, Mask mask) {
                 self.move_body(name, list_of(positions), list_of(rotations), list_of(seconds), list_of(mask));
             })
        .def("move_body_to_orientation",
             [](Worlds& self, const std::string& name, const Rows<float>& positions, const Rows<float, 4>& orientations,
                const Column<double>& seconds, Mask mask) {
                 self.move_body_to_orientation(name, list_of(positions), list_of(orientations), list_of(seconds),
                                               list_of(mask));
             })
        .def("release_body",
             [](Worlds& self, const std::string& name, Mask mask) { self.release_body(name, list_of(mask)); })
        .def("apply_force",
             [](Worlds& self, const std::string& body, const Rows<float>& forces, const Rows<float>& torques,
                Mask mask) { self.apply_force(body, list_of(forces), list_of(torques), list_of(mask)); })
        .def(
            "set_gravity",
            [](Worlds& self, const Rows<float>& gravities, Mask mask) {
                self.set_gravity(list_of(gravities), list_of(mask));
            },
            no_gil)
        .def(
            "set_flow",
            [](Worlds& self, size_t emitter, const Column<double>& flows, Mask mask) {
                self.set_flow(emitter, list_of(flows), list_of(mask));
            },
            no_gil)
        .def(
            "set", [](Worlds& self, const Strings& overrides, Mask mask) { self.set(overrides, list_of(mask)); },
            no_gil)
        .def(
            "add_obstacles",
            [](Worlds& self, const FilePath& file, Mask mask) { self.add_obstacles(file, list_of(mask)); }, no_gil)
        .def("advance", [](Worlds& self, const Column<double>& seconds,
                           const nb::callable& is_cancelled) { return advance(self, list_of(seconds), is_cancelled); })
        .def(
            "reset", [](Worlds& self, Mask mask) { self.reset(list_of(mask)); }, no_gil)
        .def(
            "replace",
            [](Worlds& self, const std::vector<WorldSource>& sources, Mask mask) {
                self.replace(sources, list_of(mask));
            },
            no_gil)
        .def(
            "save", [](const Worlds& self, Mask mask) { return self.save(list_of(mask)); }, no_gil)
        .def(
            "restore",
            [](Worlds& self, const std::vector<Snapshot>& snapshots, Mask mask) {
                self.restore(snapshots, list_of(mask));
            },
            no_gil);
}

/// The worlds' particles one after another, and the number that each has.
nb::tuple joined_particles(const Worlds& worlds) {
    ParticleCloud all;
    std::vector<int64_t> counts;
    without_gil([&] {
        for (const ParticleCloud& cloud : worlds.particles()) {
            all.positions.insert(all.positions.end(), cloud.positions.begin(), cloud.positions.end());
            all.velocities.insert(all.velocities.end(), cloud.velocities.begin(), cloud.velocities.end());
            all.ids.insert(all.ids.end(), cloud.ids.begin(), cloud.ids.end());
            counts.push_back(std::ssize(cloud.ids));
        }
    });
    return nb::make_tuple(array_of_rows(std::move(all.positions)), array_of_rows(std::move(all.velocities)),
                          array_of(std::move(all.ids)), array_of(std::move(counts)));
}

void bind_readings(nb::class_<Worlds>& worlds) {
    const auto bind_rows = [&](const char* name, auto reading) {
        worlds.def(name, [reading](const Worlds& self, const std::string& body) {
            return array_of_rows((self.*reading)(body));
        });
    };
    bind_rows("position_of", &Worlds::position_of);
    bind_rows("rotation_of", &Worlds::rotation_of);
    bind_rows("orientation_of", &Worlds::orientation_of);
    bind_rows("velocity_of", &Worlds::velocity_of);
    bind_rows("angular_velocity_of", &Worlds::angular_velocity_of);
    bind_rows("force_on", &Worlds::force_on);
    bind_rows("torque_on", &Worlds::torque_on);
    const auto bind_column = [&](const char* name, auto reading) {
        worlds.def(name,
                   [reading](const Worlds& self, const std::string& item) { return array_of((self.*reading)(item)); });
    };
    bind_column("pressure_at", &Worlds::pressure_at);
    bind_column("capacity_of", &Worlds::capacity_of);
    bind_column("volume_in", &Worlds::volume_in);
    worlds
        .def("volume_of", [](const Worlds& self, const std::string& liquid,
                             const std::string& body) { return array_of(self.volume_of(liquid, body)); })
        .def("time", [](const Worlds& self) { return array_of(self.time()); })
        .def("failed", &Worlds::failed)
        .def("warnings", &Worlds::warnings)
        .def("statistics",
             [](const Worlds& self) {
                 nb::list rows;
                 for (const Statistics& statistics : self.statistics()) rows.append(tuple_of(statistics));
                 return rows;
             })
        .def("particles", &joined_particles);
}

}  // namespace

void bind_worlds(nb::module_& module) {
    nb::class_<SceneFile>(module, "SceneFile")
        .def("__init__", [](SceneFile* self, const FilePath& name, const Strings& overrides) {
            new (self) SceneFile{name, overrides};
        });
    nb::class_<SceneText>(module, "SceneText").def(nb::init<std::string, Strings>());
    nb::class_<Worlds> worlds(module, "Worlds");
    bind_controls(worlds);
    bind_readings(worlds);
}

}  // namespace decant
