uniform float exposure;

// Colours keep their value up to the shoulder, then bend toward white.
vec3 to_srgb(vec3 light) {
    const float shoulder = 0.8;
    light = max(light * exposure, 0.0);
    float peak = max(light.r, max(light.g, light.b));
    if (peak > shoulder) {
        float mapped = 1.0 - (1.0 - shoulder) * (1.0 - shoulder) / (peak + 1.0 - 2.0 * shoulder);
        light = mix(vec3(mapped), light * (mapped / peak), 1.0 / (1.0 + 0.4 * max(peak - 1.0, 0.0)));
    }
    return mix(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, lessThan(light, vec3(0.0031308)));
}
