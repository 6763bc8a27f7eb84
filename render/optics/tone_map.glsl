// From linear radiance to the display.

// Naka and Rushton's S-curve, which has the toe of a film. It leaves a radiance of 0.25 unchanged.
const float film_ceiling = 2.5F;
const float film_half_response = 1.125F;

SHARED vec3 film_response(vec3 radiance) {
    vec3 power = radiance * sqrt(radiance);
    return film_ceiling * power / (power + film_half_response);
}

// The radiance that the film turns into this colour.
SHARED vec3 inverse_film_response(vec3 colour) {
    return pow(film_half_response * colour / (film_ceiling - colour), vec3(2.0F / 3.0F));
}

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

SHARED vec3 to_display(vec3 radiance, float exposure, bool is_filmic) {
    vec3 exposed = max(radiance * exposure, 0.0F);
    return linear_to_srgb(tone_map(is_filmic ? film_response(exposed) : exposed));
}
