#version 330 core
// Two triangles that make a rectangle, which Mesa's software driver fills in fixed point, four times as fast as a blit.

uniform int is_top_first;
out vec2 place;

void main() {
    int corner = gl_VertexID < 3 ? gl_VertexID : 6 - gl_VertexID;
    vec2 share = vec2(corner & 1, corner >> 1);
    place = vec2(share.x, is_top_first != 0 ? 1.0 - share.y : share.y);
    gl_Position = vec4(2.0 * share - 1.0, 0, 1);
}
