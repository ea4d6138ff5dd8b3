// Part of another program's texture, or a few of its rows or columns. See bottom_up.glsl.

const bool ALWAYS_FINITE = false;

uniform sampler2D pixels;
uniform int last_row;
uniform ivec2 part_corner;  // its top left
uniform vec2 part_step;     // in the texture's pixels

vec3 stored(ivec2 pixel) {
    ivec2 place = part_corner + ivec2((vec2(pixel) + 0.5) * part_step);
    return texelFetch(pixels, ivec2(place.x, last_row - place.y), 0).rgb;
}
