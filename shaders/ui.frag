// The atlas holds the coverage of glyphs. Plain shapes use a full texel.
// The loader adds #version, which may be as old as 120.

#if __VERSION__ < 130
#define in varying
#define texture texture2D
#define colour gl_FragColor
#else
out vec4 colour;
#endif

uniform sampler2D atlas;
uniform bool is_picture;  // The texture is a thumbnail, already encoded for the window.

in vec2 glyph_position;
in vec4 tint;

void main() {
    vec4 texel = texture(atlas, glyph_position);
    colour = is_picture ? vec4(texel.rgb, tint.a) : vec4(tint.rgb, tint.a * texel.r);
}
