#version 330 core

out vec4 colour;

void main() { colour = vec4(0.55, 0.9, 1.0, 0.55); }
