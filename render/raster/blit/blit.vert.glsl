#version 330 core
// Two triangles that make a rectangle, which Mesa's software driver fills in fixed point, four times as fast as a blit.

uniform int is_top_first;
out vec2 uv;

void main() {
    int corner = gl_VertexID < 3 ? gl_VertexID : 6 - gl_VertexID;
    vec2 position = vec2(corner & 1, corner >> 1);
    uv = vec2(position.x, is_top_first != 0 ? 1.0 - position.y : position.y);
    gl_Position = vec4(2.0 * position - 1.0, 0, 1);
}
