#version 330 core
// The panels' triangles, which are laid out in points from the top left of the window.

uniform vec2 window_size;  // in points

in vec2 position;
in vec2 atlas_position;
in vec4 colour;

out vec2 glyph_position;
out vec4 tint;

void main() {
    glyph_position = atlas_position;
    tint = colour;
    gl_Position = vec4((2.0 * position / window_size - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
