#version 330 core
#extension GL_GOOGLE_include_directive : require
// What is seen through glass and liquid, or in metal.
#include "shading.glsl"

#ifndef TRACES_REFLECTION
#define TRACES_REFLECTION 1
#endif

out vec4 colour;

void main() {
    Path path = Path(Ray(eye_origin, ray_through(gl_FragCoord.xy)), eye_is_submerged ? in_liquid : in_air, vec3(1), 0.0);
    vec3 light = vec3(0);
    // One copy of the code serves the ray and then its strongest reflection.
    for (int turn = 0; turn <= TRACES_REFLECTION; ++turn) {
        Ending ending = follow(path, MAX_INTERFACES >> turn);
        light += shade(ending);
        path = ending.reflection;
        if (path.weight.g < 0.01) break;
    }
    colour = vec4(to_srgb(light + path.weight * glance(path.ray)), 1);
}
