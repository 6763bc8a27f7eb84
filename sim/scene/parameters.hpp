#pragma once
// Every key of the scene file, declared once for the loader, the writer, the panel, the JSON Schema and the manual.
// `visit_keys(visitor, part)` calls the visitor for each key of that part, in an order in which later defaults may
// depend on earlier values.

#include <array>
#include <string_view>

#include "sim/scene/presets.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

struct Parameter {
    std::string_view key;
    std::string_view help{};
    std::string_view unit{};
    double min = -1e6;
    double max = 1e6;
    vec2 slider_range{0};  ///< what a slider spans, if it has one
};

constexpr Parameter length_parameter(std::string_view key, std::string_view help) {
    return {key, help, "m", 1e-6, 1e5};
}

// The names of each enumeration's values, in its order.
constexpr auto names_of(SolverMethod) { return std::to_array<std::string_view>({"isph", "dfsph", "mueller"}); }
constexpr auto names_of(Ease) { return std::to_array<std::string_view>({"smooth", "linear"}); }
constexpr auto names_of(UpAxis) { return std::to_array<std::string_view>({"y", "z"}); }
constexpr auto names_of(Environment) { return std::to_array<std::string_view>({"studio", "sky", "plain", "clouds"}); }
constexpr auto names_of(LightType) { return std::to_array<std::string_view>({"area", "spot"}); }
constexpr auto names_of(Flow) { return std::to_array<std::string_view>({"none", "shallow", "river"}); }
constexpr auto names_of(Caustics) { return std::to_array<std::string_view>({"physical", "simple", "both"}); }
constexpr auto names_of(Refraction) {
    return std::to_array<std::string_view>({"virtual-eye", "screen-offset", "traced", "height-trace"});
}
constexpr auto names_of(Material) {
    return std::to_array<std::string_view>(
        {"matte", "glossy", "metal", "glass", "unlit", "wood", "land", "tiles", "stone", "ice", "own"});
}
constexpr auto names_of(ShapeType) {
    return std::to_array<std::string_view>(
        {"glass", "tank", "lathe", "box", "sphere", "cylinder", "capsule", "plane", "mesh", "terrain"});
}

/// One item of a key that changes with time. Its value has the unit and the range of that key.
template <class T>
struct SampleOf {
    Parameter parameter;
    Sample<T> sample{};
};

template <class Visitor, class T>
void visit_keys(Visitor& visit, SampleOf<T>& item) {
    visit({"time", "When it has this value", "s", 0}, item.sample.time);
    visit({"value", "At that time", item.parameter.unit, item.parameter.min, item.parameter.max}, item.sample.value);
}

template <class Visitor>
void visit_keys(Visitor& visit, Box& box) {
    visit({"min", "The corner with the least x, y and z", "m"}, box.min);
    visit({"max", "The opposite corner", "m"}, box.max);
}

template <class Visitor>
void visit_keys(Visitor& visit, Block& block) {
    visit_keys(visit, static_cast<Box&>(block));
    visit({"liquid", "A name from liquids"}, block.liquid);
    visit({"container", "A body's name. Only the part of the box in its hollow is filled."}, block.container);
    visit({"velocity", "The liquid's velocity at the start", "m/s", -1e4, 1e4}, block.velocity);
}

template <class Visitor>
void declare_preset(Visitor& visit, Liquid& liquid) {
    visit.choice({"preset", "Sets every key below but the spacing"}, liquid.preset, preset_names());
    visit.set_default(liquid, liquid_preset(liquid.preset, liquid.spacing));
}

template <class Visitor>
void declare_properties(Visitor& visit, Liquid& liquid) {
    visit({"density", "Mass for each volume. A body with less floats.", "kg/m³", 1, 1e5, {500, 14000}}, liquid.density);
    visit({"viscosity", "Dynamic viscosity: 0.001 for water, and 10 for honey", "Pa·s", 0, 1e4, {1e-4, 100}},
          liquid.viscosity);
    visit({"surface_tension", "The force that makes drops round", "N/m", 0, 1e3, {0, 0.5}}, liquid.surface_tension);
    visit({"contact_angle", "Below 90 the liquid wets walls, and above 90 it beads", "degrees", 0, 180, {0, 180}},
          liquid.contact_angle);
    visit({"contact_hysteresis",
           "The advancing contact angle less the receding one. With more, larger drops stay on a slope.",
           "degrees",
           0,
           180,
           {0, 90}},
          liquid.contact_hysteresis);
    visit({"refractive_index", "How strongly it bends light", "", 1, 3, {1, 2}}, liquid.refractive_index);
    visit({"absorption", "How strongly it absorbs red, green and blue light", "1/m", 0}, liquid.absorption);
    visit({"scattering", "How strongly it scatters red, green and blue light, which makes it cloudy", "1/m", 0},
          liquid.scattering);
    visit({"reflectance", "Above 0 it is a metal, which mirrors this part of the light and lets none in", "", 0, 1},
          liquid.reflectance);
    visit({"froth", "How much spray, foam and bubbles it makes where it breaks. 1 is usual.", "", 0, 100, {0, 4}},
          liquid.froth);
    visit({"fizz", "Bubbles that come out of each square spacing of wet wall", "1/s", 0, 1000, {0, 5}}, liquid.fizz);
    visit({"family", "Any word. Liquids of one family mix, and others do not."}, liquid.family);
    visit({"diffusivity", "How quickly it mixes with no stirring. A family uses the greatest among its liquids.",
           "m²/s", 0, 1},
          liquid.diffusivity);
    visit({"head", "A name from liquids. With froth, the air that a stream drags under becomes that liquid."},
          liquid.head);
    visit({"lifetime", "For a foam: the time in which it shrinks to 37%. With 0 it lasts.", "s", 0}, liquid.lifetime);
}

template <class Visitor>
void visit_keys(Visitor& visit, Liquid& liquid) {
    declare_preset(visit, liquid);
    visit(
        {"spacing", "One particle stands for a cube of this side, and a column of waves is this wide.", "m", 1e-7, 1e3},
        liquid.spacing);
    declare_properties(visit, liquid);
}

template <class Visitor>
void visit_keys(Visitor& visit, NamedLiquid& liquid) {
    declare_preset(visit, liquid);
    declare_properties(visit, liquid);
}

template <class Visitor>
void visit_keys(Visitor& visit, Interface& interface) {
    visit({"first", "A name from liquids"}, interface.first);
    visit({"second", "A liquid of another family"}, interface.second);
    visit({"tension", "The tension of the interface between the two", "N/m", 0, 1e3, {0, 0.5}}, interface.tension);
}

template <class Visitor>
void visit_keys(Visitor& visit, Ocean& ocean) {
    visit(
        {"wind", "The wind along x and z. The waves' height in metres is about its square over 50.", "m/s", -100, 100},
        ocean.wind);
    visit(length_parameter("tile", "The side of the square that repeats. It should hold a few of the longest waves."),
          ocean.tile);
    visit({"resolution", "Cells along the tile: a power of two", "", 16, 2048}, ocean.resolution);
    visit({"swell", "Multiplies the waves' height", "", 0, 10, {0, 3}}, ocean.swell);
    visit({"choppiness", "Sharpens crests", "", 0, 4, {0, 2}}, ocean.choppiness);
    visit({"seed", "Picks one sea of those that the wind could raise", "", 0, 1e9}, ocean.seed);
}

template <class Visitor>
void visit_keys(Visitor& visit, Waves& waves) {
    visit({"ocean", "Wind waves, out to the horizon"}, waves.ocean);
    visit({"flow", "How water moves between columns. Ripples come with each."}, waves.flow);
    visit({"level", "The height of the still water at the start", "m"}, waves.level);
    visit.set_default(waves.depth, waves.ocean ? 50 : Waves().depth);
    visit(length_parameter(
              "depth",
              "The bed's depth below the level, where no terrain or plane is higher. An ocean's is 50 by default."),
          waves.depth);
    visit({"centre", "The centre of the columns, in x and z", "m"}, waves.centre);
    visit(length_parameter("size", "The extent of the columns, along x and z. They stand one spacing apart."),
          waves.size);
    visit({"rain", "Drops on each square metre. They make ripples and add no water.", "1/s", 0, 1e6, {0, 50}},
          waves.rain);
    visit({"drop_size", "The size of raindrops and of a river's spray, in spacings", "", 0.1, 1, {0.1, 1}},
          waves.drop_size);
}

template <class Visitor>
void visit_keys(Visitor& visit, SolverSettings& solver) {
    visit({"method", "Incompressible SPH by projection, divergence-free SPH, or the gas law of Müller et al. 2003"},
          solver.method);
    visit({"max_density_error", "The mean compression that a pressure solve may leave", "", 1e-6, 0.1, {1e-4, 0.01}},
          solver.max_density_error);
    visit({"max_iterations", "Of one pressure solve. With isph, a step that needs more is made shorter.", "", 2, 1e5},
          solver.max_iterations);
    visit({"sleep", "Whether a scene that has come to rest stops being computed until something disturbs it"},
          solver.sleep);
    visit({"traps_air", "Whether air that is cut off from the sky has a pressure of its own. Only isph traps it."},
          solver.traps_air);
}

template <class Visitor>
void visit_keys(Visitor& visit, Air& air) {
    visit({"pressure", "The atmosphere's. Liquid under more suction than this boils.", "Pa", 100, 1e8, {1e4, 2e5}},
          air.pressure);
}

template <class Visitor>
void declare_file(Visitor& visit, Shape& shape) {
    if (shape.type == ShapeType::terrain) {
        visit.file({"file", "A grey-scale picture, whose top row lies at -z; or bundled:island, basin or gorge"},
                   shape.file);
        visit(length_parameter("size", "The length along x, the height of white pixels, and the length along z"),
              shape.size);
        return;
    }
    visit.file({"file", "An OBJ, STL, PLY, glTF, GLB or FBX file"}, shape.file);
    visit({"scale", "Metres for each unit of the file: 0.001 for millimetres", "", 1e-9, 1e6}, shape.scale);
    visit({"up", "The file's upward axis"}, shape.up);
    visit.set_default(shape.thickness, 0.0F);
    visit({"thickness", "Makes a wall around the surface, in place of a solid inside it", "m", 0, 1e5},
          shape.thickness);
}

template <class Visitor>
void visit_keys(Visitor& visit, Shape& shape) {
    using enum ShapeType;
    visit({"type", "The kind of shape, which decides its other keys"}, shape.type);
    const ShapeType type = shape.type;
    if (type == tank || type == box)
        visit(length_parameter("size", "The lengths along x, y and z. A tank's are measured inside."), shape.size);
    if (type == glass || type == sphere || type == cylinder || type == capsule) {
        visit(length_parameter("radius", "The radius. A glass's is measured inside."), shape.radius);
    }
    if (type == glass || type == cylinder || type == capsule) {
        visit(length_parameter(
                  "height", "The height along y. A glass's is measured inside, and a capsule's leaves out its caps."),
              shape.height);
    }
    if (shape.is_container()) {
        visit.set_default(shape.thickness, type == tank ? 0.02F * max(shape.size.x, shape.size.z) : Shape().thickness);
        visit(length_parameter("thickness", "The wall's thickness. A tank's is 2% of its longer side by default."),
              shape.thickness);
    }
    if (type == glass || type == tank) {
        visit.set_default(shape.base, shape.thickness);
        visit(length_parameter("base", "The floor's thickness, by default the wall's"), shape.base);
        visit({"lid", "Closes the top"}, shape.lid);
    }
    if (type == lathe) {
        visit.set_default(shape.profile, {{0, 0}, {0.03F, 0}, {0.04F, 0.1F}});
        visit(
            {"profile", "The inner wall as [radius, y] points from the bottom up. An end at radius 0 is closed.", "m"},
            shape.profile);
        visit({"stem", "The length of a stem and foot under it", "m", 0, 1e5}, shape.stem);
        visit(length_parameter("foot_radius", "The radius of the stem's foot"), shape.foot_radius);
    }
    if (shape.is_from_file()) declare_file(visit, shape);
}

template <class Visitor>
void visit_keys(Visitor& visit, Keyframe& keyframe) {
    visit({"time", "When the body has this pose", "s", 0}, keyframe.time);
    visit({"position", "By default the last keyframe's", "m"}, keyframe.position);
    visit(
        {"rotation", "By default the last keyframe's. Angles interpolate as numbers, so 720 is two turns.", "degrees"},
        keyframe.rotation);
    visit({"ease", "How the body moves to this keyframe: from rest to rest, or at an even speed"}, keyframe.ease);
}

template <class Visitor>
void visit_keys(Visitor& visit, BodyPath& path) {
    visit.file({"file", "A table of time, position and, if the body turns, a quaternion"}, path.file);
    visit({"up", "The table's upward axis"}, path.up);
}

template <class Visitor>
void visit_keys(Visitor& visit, Motor& motor) {
    visit({"axis", "A line through the body's origin, in its own frame"}, motor.axis);
    visit({"rate", "Anticlockwise, as seen from the axis's tip. 360 is one turn a second.", "degrees/s", -1e5, 1e5},
          motor.rate);
}

template <class Visitor>
void visit_keys(Visitor& visit, Label& label) {
    visit.file({"file", "A PNG, JPEG, BMP or TGA picture. The body shows where it is transparent."}, label.file);
    visit({"y", "The height of its middle in the body's frame, by default half-way up", "m"}, label.y);
    visit({"angle", "Turns it about the body's y. With 0 it faces z.", "degrees", -1e4, 1e4, {-180, 180}}, label.angle);
    visit({"width", "Along the surface. Its height follows from the picture. With 0, it fits the body.", "m", 0, 1e5},
          label.width);
    visit({"wraps", "Whether it bends round the body. On a box or a tank it is always flat."}, label.wraps);
}

template <class Visitor>
void visit_keys(Visitor& visit, Body& body) {
    visit({"name", "Gives the body columns in stats.csv, and a path for --set"}, body.name);
    visit({"shape", "Its form and size"}, body.shape);
    visit({"parent", "The name of a body that carries it. Its pose and its motion are then in that body's frame."},
          body.parent);
    visit({"position", "Where the shape's origin is at time 0", "m"}, body.position);
    visit({"rotation", "Its turn about its origin: first about x, then y, then z, in world axes", "degrees"},
          body.rotation);
    if (body.shape.type == ShapeType::mesh) visit.set_default(body.material, Material::own);
    visit({"material",
           "How it takes light. An unlit body has its colour whatever the light. A mesh's default is own: the look in "
           "its glTF file, or matte if that has none or the body has a color."},
          body.material);
    if (is_clear(body.material)) visit.set_default(body.color, vec3(1));
    if (body.material == Material::ice) {
        visit.set_default(body.refractive_index, 1.31F);
        visit.set_default(body.roughness, 0.2F);
    }
    visit({"color", "Red, green and blue, in sRGB. Glass has it at 1 cm thick, and is clear by default.", "", 0, 1},
          body.color);
    visit({"refractive_index", "Of glass or ice. That of ice is 1.31 by default.", "", 1, 4, {1, 2.5}},
          body.refractive_index);
    visit({"roughness",
           "Blurs what glass, ice, metal or a glossy coat reflects and refracts. On ice it is frost, which is 0.2 by "
           "default, and which liquid clears.",
           "", 0, 1},
          body.roughness);
    visit({"absorption", "Of glass or ice in red, green and blue, in place of its colour", "1/m", 0, 1e6},
          body.absorption);
    visit({"label", "A picture on its side"}, body.label);
    visit({"fill", "Liquid at rest in its hollow at the start. One litre is 0.001 m³.", "m³", 0, 1e15}, body.fill);
    visit({"liquid", "The liquid that it is filled with: a name from liquids"}, body.liquid);
    visit({"air", "Air at the top of its hollow at the start, which no fill or block takes", "m³", 0, 1e15}, body.air);
    visit({"density", "With a density, it floats, sinks and collides. With 0, only keyframes and the hand move it.",
           "kg/m³", 0, 1e5},
          body.density);
    visit({"mass", "Its mass without its fill, in place of a density", "kg", 0, 1e15}, body.mass);
    visit(
        {"velocity", "The starting velocity of a body that has a density or a mass, and of its fill", "m/s", -1e4, 1e4},
        body.velocity);
    visit({"friction", "Its coefficient of friction against other bodies", "", 0, 10, {0, 2}}, body.friction);
    visit(
        {"contact_angle", "The contact angle on this body, in place of the liquid's own", "degrees", 0, 180, {0, 180}},
        body.contact_angle);
    visit({"axle", "A line through its origin, in its own frame. With a density, it can only turn about that."},
          body.axle);
    visit({"motor", "Turns it at a steady rate, on top of any keyframes"}, body.motor);
    visit({"path", "Its motion from a file, in place of keyframes"}, body.path);
    if (body.path && !body.keyframes.empty()) return;
    // A keyframe keeps whatever it does not change.
    visit.list(
        {"keyframes", "Its motion, if it has no density. Its own pose is the keyframe at time 0."}, body.keyframes,
        [&body] {
            Keyframe next = body.keyframes.empty() ? Keyframe{0, body.position, body.rotation} : body.keyframes.back();
            next.ease = Ease::smooth;
            return next;
        });
}

template <class Visitor>
void visit_keys(Visitor& visit, Emitter& emitter) {
    visit({"position", "Where the nozzle is", "m"}, emitter.position);
    visit({"direction", "The direction of the jet"}, emitter.direction);
    visit(length_parameter("radius", "The radius of the nozzle"), emitter.radius);
    visit.series({"flow", "One litre a second is 0.001 m³/s.", "m³/s", 0, 1e9}, emitter.flow, emitter.flow_series);
    visit({"start", "When it opens", "s", 0}, emitter.start);
    visit({"stop", "When it closes, by default never", "s", 0, 1e30}, emitter.stop);
    visit({"liquid", "A name from liquids"}, emitter.liquid);
    visit({"air", "Blows air in place of liquid. Its flow is measured at the atmosphere's pressure."}, emitter.air);
    visit({"body", "The name of a body that carries it. Its position and direction are then in that body's frame."},
          emitter.body);
}

template <class Visitor>
void visit_keys(Visitor& visit, Probe& probe) {
    visit({"name", "Gives the column NAME.pressure in stats.csv"}, probe.name);
    visit({"position", "Where it is, in the liquid or on a wall", "m"}, probe.position);
}

template <class Visitor>
void visit_keys(Visitor& visit, Light& light) {
    visit({"type", "An area lights all that is before it, and a spot only a cone"}, light.type);
    visit({"position", "Where its middle is", "m"}, light.position);
    visit({"target", "What it faces", "m"}, light.target);
    if (light.type == LightType::spot) visit.set_default(light.size, vec2(0.02F));
    visit(length_parameter("size", "Its width and height. A spot's are 0.02 by default."), light.size);
    visit({"angle", "Across a spot's cone", "degrees", 1, 179}, light.angle);
    visit({"color", "Red, green and blue, in sRGB", "", 0, 1}, light.color);
    visit({"brightness",
           "With 1, it makes a white surface at its target white, if it is small beside that distance",
           "",
           0,
           1e6,
           {0, 5}},
          light.brightness);
}

template <class Visitor>
void declare_view(Visitor& visit, Camera& camera) {
    visit({"position", "Where the eye is", "m"}, camera.position);
    visit({"target", "What is in the middle of the picture", "m"}, camera.target);
    visit({"fov", "The vertical field of view", "degrees", 1, 150}, camera.fov);
    visit({"aperture", "The lens's diameter. The ray tracer blurs what is out of focus.", "m", 0, 1e3, {0, 0.05}},
          camera.aperture);
    visit({"focus", "How far ahead the picture is sharp. With 0, it is sharp at the target.", "m", 0, 1e9},
          camera.focus);
}

template <class Visitor>
void visit_keys(Visitor& visit, CameraKeyframe& keyframe) {
    visit({"time", "When the camera has this view", "s", 0}, keyframe.time);
    declare_view(visit, keyframe);
    visit({"ease", "How it comes from the last keyframe"}, keyframe.ease);
}

template <class Visitor>
void visit_keys(Visitor& visit, MovingCamera& camera) {
    declare_view(visit, camera);
    visit.list({"keyframes", "Its motion. Each keeps what it does not change, and its own view is the one at time 0."},
               camera.keyframes, [&camera] {
                   CameraKeyframe next = camera.keyframes.empty() ? CameraKeyframe{camera} : camera.keyframes.back();
                   next.ease = Ease::smooth;
                   return next;
               });
}

template <class Visitor>
void visit_keys(Visitor& visit, ScreenSpaceSettings& mesh) {
    visit({"screen_spacing",
           "The distance between nodes, at least 1. With 0, it is about half the nearest particle's radius.",
           "pixels",
           0,
           100,
           {0, 10}},
          mesh.screen_spacing);
    visit({"particle_radius", "The radius of each particle's sphere", "spacings", 0.3, 3}, mesh.particle_radius);
    visit({"max_depth_jump", "A greater step in depth is a silhouette", "spacings", 0.5, 100, {1, 10}},
          mesh.max_depth_jump);
    visit({"filter_size", "Nodes on each side over which depth is smoothed", "", 0, 20}, mesh.filter_size);
    visit({"silhouette_iterations", "Passes that smooth silhouettes", "", 0, 20}, mesh.silhouette_iterations);
}

template <class Visitor>
void visit_keys(Visitor& visit, RenderSettings& render) {
    visit({"refraction",
           "How the raster renderer shows what is under the liquid's top. Only waves can be height-traced."},
          render.refraction);
    visit({"tint_virtual_views",
           "Whether to draw in green what `virtual-eye` looks up below the surface, and does not trace"},
          render.tint_virtual_views);
    visit({"caustics", "In the raster renderer: by photons, by Cords' eq. 4, or half of each"}, render.caustics);
    visit({"dispersion",
           "How far colours part. 1 is that of water and crown glass. It triples the time of the raster renderer's "
           "transmission pass.",
           "",
           0,
           20,
           {0, 5}},
          render.dispersion);
    visit({"exposure", "Multiplies all light", "", 1e-6, 1e6, {0.1, 10}}, render.exposure);
    visit({"samples",
           "Paths through a pixel of a ray-traced picture. With denoise, it gets from a quarter to twice as many.", "",
           1, 65536},
          render.samples);
    visit({"denoise", "Whether the ray tracer filters out its noise"}, render.denoise);
    visit({"shutter", "How long a ray-traced picture is exposed, which blurs what moves", "s", 0, 1, {0, 0.04}},
          render.shutter);
    visit.file({"environment_file",
                "A latitude-longitude Radiance .hdr picture with -z in its middle, in place of the environment. Its "
                "brightest patch above the horizon becomes the key light."},
               render.environment_file);
    visit({"environment_rotation", "Turns the environment and its light about y", "degrees", -1e4, 1e4, {-180, 180}},
          render.environment_rotation);
    visit({"environment_brightness", "Multiplies the environment and its light", "", 0, 1e3, {0, 2}},
          render.environment_brightness);
    visit({"transparent",
           "Whether PNG and OpenEXR files get an alpha of 0 where only the environment is seen. The window and videos "
           "are black there."},
          render.transparent);
    visit({"passes", "Whether OpenEXR files also hold depth, normals, motion and masks"}, render.passes);
    visit({"screen_space", "How the screen-space mesh is made"}, render.screen_space);
}

template <class Visitor>
void visit_keys(Visitor& visit, Scene& scene) {
    visit.series({"gravity", "The acceleration of a free fall.", "m/s²", -1e4, 1e4}, scene.gravity,
                 scene.gravity_series);
    visit({"bounds",
           "Liquid that leaves this box is removed and counted as lost. By default there are none, and only "
           "what has fallen far below the whole scene is removed."},
          scene.bounds);
    visit({"duration", "The time that decant run simulates", "s", 0}, scene.duration);
    visit({"liquid", "The liquid named main, and how finely all are resolved"}, scene.liquid);
    visit.map({"liquids", "Up to seven more, by name. Each has the keys of liquid but the spacing."}, scene.liquids);
    visit({"interfaces",
           "Tensions between liquids that do not mix. By default, each is the difference of their surface tensions."},
          scene.interfaces);
    visit({"air", "The air around the scene"}, scene.air);
    visit({"solver", "How pressure is found"}, scene.solver);
    visit({"waves", "Open water as a height field, in place of particles"}, scene.waves);
    visit({"bodies", "Containers and obstacles. There is no floor without a plane."}, scene.bodies);
    visit({"blocks", "Boxes of liquid. Space taken by a solid, a fill or an earlier block is skipped."}, scene.blocks);
    visit({"emitters", "Taps"}, scene.emitters);
    visit({"drains", "Boxes in which liquid is removed and counted as drained"}, scene.drains);
    visit({"probes", "Points at which the pressure of particles is recorded"}, scene.probes);
    visit({"environment", "The light from all round. Plain is an even mid-grey."}, scene.environment);
    visit({"lights",
           "Lamps beside the environment. The camera sees them only in reflections and through liquid or glass."},
          scene.lights);
    visit({"render", "How the scene is drawn"}, scene.render);
    visit({"camera", "The view, which by default shows the whole scene"}, scene.camera);
}

}  // namespace decant
