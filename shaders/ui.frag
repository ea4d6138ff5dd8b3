#version 330 core
// The atlas holds the coverage of glyphs and of soft line edges. Plain shapes use a full texel.

uniform sampler2D atlas;

in vec2 glyph_position;
in vec4 tint;

out vec4 colour;

void main() {
    colour = vec4(tint.rgb, tint.a * texture(atlas, glyph_position).r);
}
