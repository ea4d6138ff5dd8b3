// An operator that maps RGB to RGB, from a 3D LUT.
//
// LOGARITHMIC  whether the shaper is. Otherwise the knots are even from 0 to 1.

#include "colour.glsl"
#include "luts/cube.glsl"

uniform sampler2D colours;
uniform int colours_size;
uniform mat3 colours_matrix;
uniform float colours_offset;
uniform float colours_squeeze;  // the shaper's usual 16 stops over its own

vec3 toned(Light light, ivec2 pixel, out float ld) {
    vec3 rgb = colours_matrix * light.rgb + colours_offset;
#if LOGARITHMIC
    rgb = log_shaped(rgb) * colours_squeeze;
#endif
    rgb = cube_colour(colours, colours_size, rgb);
    return toned_from(rgb, ld);
}
