#version 330 core
// Each pixel as its own field last saw it, or where there is motion as the newest field sees it.

uniform sampler2D newest;
uniform sampler2D fields;
uniform vec2 first_pixel;
uniform vec2 field_size;
out vec4 colour;

void main() {
    vec4 stretched = textureLod(newest, (gl_FragCoord.xy - first_pixel + 0.5) / (2.0 * field_size), 0.0);
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec3 woven = texelFetch(fields, (pixel >> 1) + (pixel & 1) * ivec2(field_size), 0).rgb;
    colour = vec4(mix(woven, stretched.rgb, min(4.0 * stretched.a, 1.0)), 1);
}
