// Everything too far away to have parallax: the evening sky, the sun, headlands and the sea.
// A radiance of 1 is 100 cd/m².

uniform float time;  // seconds

const vec3 SUN = normalize(vec3(0.3, 0.25, 0.92));
const vec3 SUN_COLOUR = vec3(1.0, 0.74, 0.44);
const float SUN_RADIUS = 0.016;  // radians; larger than life, for softer shadows

float hash(vec2 cell) {
    uvec2 bits = uvec2(ivec2(cell) + 4096) * uvec2(1597334673u, 3812015801u);
    return float(((bits.x ^ bits.y) * 1597334673u) >> 8) / 16777216.0;
}

float noise(vec2 point) {
    vec2 cell = floor(point), blend = smoothstep(0.0, 1.0, fract(point));
    return mix(mix(hash(cell), hash(cell + vec2(1, 0)), blend.x),
               mix(hash(cell + vec2(0, 1)), hash(cell + 1.0), blend.x), blend.y);
}

float fractal_noise(vec2 point) {
    const mat2 octave = mat2(1.7, 1.2, -1.2, 1.7);
    return 0.54 * noise(point) + 0.27 * noise(octave * point)
         + 0.13 * noise(octave * octave * point)
         + 0.06 * noise(octave * octave * octave * point);
}

// The tilt of small waves at a point of a water surface.
vec2 ripples(vec2 point) {
    const vec2 a = vec2(0.9, 3.1), b = vec2(-2.3, 4.3), c = vec2(3.7, 6.7);
    return 0.5 * a * cos(dot(a, point) + 1.7 * time + sin(1.3 * point.x))
         + 0.25 * b * cos(dot(b, point) + 2.1 * time) + 0.12 * c * cos(dot(c, point) + 2.9 * time);
}

vec3 clear_sky(vec3 direction) {
    float height = abs(direction.y), from_sun = distance(direction, SUN);
    vec3 horizon = mix(vec3(20.0, 10.0, 9.0), vec3(60.0, 26.0, 6.0),
        exp(-1.8 * from_sun * from_sun));
    vec3 colour = mix(vec3(0.2, 1.6, 8.0), vec3(2.0, 13.0, 26.0), exp(-5.0 * height));
    colour = mix(colour, horizon, exp(-55.0 * height * height - 3.0 * height));
    return colour + SUN_COLOUR * (70.0 * exp(-12.0 * from_sun) + 900.0 * exp(-45.0 * from_sun));
}

vec3 with_clouds(vec3 colour, vec3 direction) {
    vec2 point = direction.xz / (direction.y + 0.12) * vec2(0.9, 1.7)
        + vec2(3.0 + 0.02 * time, 7.0);
    float density = fractal_noise(point);
    float cover = smoothstep(0.55, 0.8, density) * smoothstep(0.04, 0.2, direction.y);
    vec3 lit = vec3(42.0, 28.0, 24.0) + SUN_COLOUR * 220.0 * exp(-3.5 * distance(direction, SUN));
    vec3 shade = mix(vec3(1), vec3(0.4, 0.42, 0.7), smoothstep(0.62, 0.85, density));
    return mix(colour, lit * shade, cover);
}

vec3 with_headlands(vec3 colour, vec3 direction) {
    float bearing = atan(direction.x, direction.z), height = abs(direction.y);
    float far_ridge = 0.13 * fractal_noise(vec2(7.0 * bearing, 2.5)) - 0.025;
    float near_ridge = 0.13 * fractal_noise(vec2(5.0 * bearing, 9.5)) - 0.05;
    if (height < far_ridge) colour = mix(colour, vec3(5.0, 4.5, 10.0), 0.7 + 3.0 * height);
    if (height < near_ridge) colour = mix(colour, vec3(1.2, 1.8, 5.0), 0.8);
    return colour;
}

vec3 backdrop(vec3 direction) {
    if (direction.y < 0.0) {
        vec3 sea = vec3(0.1, 3.4, 6.0);
        return mix(sea, clear_sky(direction), 0.01 + 0.25 * exp(90.0 * direction.y));
    }
    vec3 colour = with_clouds(clear_sky(direction), direction);
    if (direction.y < 0.1) colour = with_headlands(colour, direction);
    float disc = 1.0 - smoothstep(0.7 * SUN_RADIUS, SUN_RADIUS, distance(direction, SUN));
    return colour + 8000.0 * SUN_COLOUR * disc;
}
