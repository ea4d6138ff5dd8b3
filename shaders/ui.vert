// The panels' triangles, which are laid out in points from the top left of the window.
// The loader adds #version, which may be as old as 120.

#if __VERSION__ < 130
#define in attribute
#define out varying
#endif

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
