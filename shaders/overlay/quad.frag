// An overlay's premultiplied pixels. The loader adds #version, which may be as old as 120.

#if __VERSION__ < 130
#define in varying
#define texture texture2D
#define colour gl_FragColor
#else
out vec4 colour;
#endif

uniform sampler2D pixels;

in vec2 place;

void main() {
    colour = texture(pixels, place);
}
