#version 330 core
// Adds to a field how far it differs from the last one of the same pixels. That fades over two rounds of fields,
// since the others may hold what has moved as well, or what has gone and come back.

uniform sampler2D field;
uniform sampler2D fields;
uniform vec4 corners;  // in `fields`, of this one's place and of the one before
uniform float least_motion;
out vec4 newest;

void main() {
    vec3 colour = texelFetch(field, ivec2(gl_FragCoord.xy), 0).rgb;
    vec3 change = abs(colour - texelFetch(fields, ivec2(gl_FragCoord.xy + corners.xy), 0).rgb);
    float faded = texelFetch(fields, ivec2(gl_FragCoord.xy + corners.zw), 0).a - 0.125;
    const float unseen = 0.01;
    newest = vec4(colour, max(4.0 * (max(change.r, max(change.g, change.b)) - unseen), max(faded, least_motion)));
}
