// The light from far away. lighting.hpp says what each part is.

uniform sampler2D backdrop_map;
uniform sampler2D surroundings_map;
uniform sampler2D ambient_map;
uniform vec3 toward_light;
uniform vec3 key_light;
uniform vec4 scene_sphere;

vec3 backdrop(vec3 direction) { return texture(backdrop_map, place_of_direction(direction)).rgb; }
vec3 surroundings(vec3 direction) { return texture(surroundings_map, place_of_direction(direction)).rgb; }
vec3 ambient(vec3 normal) { return texture(ambient_map, place_of_direction(normal)).rgb; }

// A plane fades into the backdrop, so that it has no horizon.
float haze_at(vec3 point) {
    float radii = length(point - scene_sphere.xyz) / scene_sphere.w;
    return smoothstep(1.5, 8.0, radii);
}
