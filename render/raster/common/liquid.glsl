// What the liquid does to light. optics.hpp has the same.

uniform float liquid_index;
uniform vec3 absorption_per_m;
uniform float scattering_per_m;
uniform vec3 cloud_albedo;

const float glass_index = 1.5;

// Unpolarised reflectance. `ratio` is the index before over the index after.
float fresnel(float cosine, float ratio) {
    float refracted = sqrt(max(1.0 - ratio * ratio * (1.0 - cosine * cosine), 0.0));
    vec2 amplitudes = vec2(ratio * cosine - refracted, cosine - ratio * refracted) /
                      vec2(ratio * cosine + refracted, cosine + ratio * refracted);
    return 0.5 * dot(amplitudes, amplitudes);
}
