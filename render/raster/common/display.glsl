uniform float exposure;

vec3 to_display(vec3 radiance) { return to_display(radiance, exposure, IN_STUDIO != 0); }
