// The light from far away. scene/lighting.hpp describes each map.

uniform sampler2D ambient_map;
uniform vec3 toward_light;
uniform vec3 key_light;
uniform vec3 scene_centre;
uniform float scene_radius_m;
uniform vec3 table_min;
uniform vec3 table_max;

vec3 ambient(vec3 normal) { return textureLod(ambient_map, octahedral_encode(normal), 0.0).rgb; }
float plane_fade_at(vec3 point) {
    return plane_fade(point, scene_centre, scene_radius_m, HAS_TABLE != 0, table_min, table_max);
}
