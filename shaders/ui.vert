// The panels' triangles, which are laid out in points from the top left of the window.
// The loader adds #version, which may be as old as 120.

#if __VERSION__ < 130
#define in attribute
#define out varying
#endif

uniform vec2 window_size;  // in points
uniform float scale;       // pixels to a point
uniform vec2 solid;        // the atlas's full texel, which all but glyphs use
uniform bool pq;           // whether the window is HDR

in vec2 position;
in vec2 atlas_position;
in vec4 colour;

out vec2 glyph_position;
out vec4 tint;

// An sRGB colour in Rec.2020 and PQ, with its white at reference white.
vec3 as_pq(vec3 srgb) {
    const mat3 TO_REC2020 = mat3(
        0.6274, 0.0691, 0.0164, 0.3293, 0.9195, 0.0880, 0.0433, 0.0114, 0.8956
    );
    vec3 light = mix(srgb / 12.92, pow((srgb + 0.055) / 1.055, vec3(2.4)), step(0.04045, srgb));
    vec3 power = pow(max(TO_REC2020 * light * (203.0 / 10000.0), 1e-10), vec3(0.1593017578125));
    return pow((0.8359375 + 18.8515625 * power) / (1.0 + 18.6875 * power), vec3(78.84375));
}

void main() {
    glyph_position = atlas_position;
    tint = vec4(pq ? as_pq(colour.rgb) : colour.rgb, colour.a);
    // A glyph between two rows of pixels would blur. No usual scale puts one at 0.47 of a pixel.
    vec2 place = position;
    if (distance(atlas_position, solid) > 1e-5) place.y = floor(place.y * scale + 0.53) / scale;
    gl_Position = vec4((2.0 * place / window_size - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
