// An overlay's rectangle. The loader adds #version, which may be as old as 120.

#if __VERSION__ < 130
#define in attribute
#define out varying
#endif

uniform vec4 box;  // left, top, width and height, as fractions of the window
uniform vec2 filled;  // the fraction of the texture that holds pixels, across and down

in vec2 corner;
out vec2 place;

void main() {
    place = corner * filled;
    gl_Position = vec4((2.0 * (box.xy + corner * box.zw) - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
