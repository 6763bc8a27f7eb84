// From linear radiance to the display.

// Colours are unchanged up to a shoulder, and then roll off toward white.
SHARED vec3 tone_map(vec3 radiance) {
    const float shoulder = 0.8F;
    float peak = max(radiance.r, max(radiance.g, radiance.b));
    if (peak > shoulder) {
        float mapped = 1.0F - (1.0F - shoulder) * (1.0F - shoulder) / (peak + 1.0F - 2.0F * shoulder);
        radiance = mix(vec3(mapped), radiance * (mapped / peak), 1.0F / (1.0F + 0.4F * max(peak - 1.0F, 0.0F)));
    }
    return radiance;
}

SHARED vec3 linear_to_srgb(vec3 colour) {
    return mix(1.055F * pow(colour, vec3(1.0F / 2.4F)) - 0.055F, 12.92F * colour, lessThan(colour, vec3(0.0031308F)));
}

SHARED vec3 to_display(vec3 radiance, float exposure) {
    return linear_to_srgb(tone_map(max(radiance * exposure, 0.0F)));
}
