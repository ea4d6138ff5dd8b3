// An overlay's rectangle. The loader adds #version, which may be as old as 120.

#if __VERSION__ < 130
#define in attribute
#define out varying
#endif

uniform vec4 box;  // left, top, width and height, as fractions of the window

in vec2 corner;
out vec2 place;

void main() {
    place = corner;
    gl_Position = vec4((2.0 * (box.xy + corner * box.zw) - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
