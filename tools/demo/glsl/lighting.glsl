// The light that falls on a surface, as the radiance that a white one would give back.

uniform float daylight;  // 0 to 1
uniform float lamp;      // 0 to 1

// Baked bounce light: a grid of probes for each of +x, +y, +z, -x, -y, -z, stacked in depth.
// Alpha is a probe's weight, next to nothing inside a solid, and the colour is multiplied by it.
uniform sampler3D probes;
uniform vec3 probe_corner;
uniform vec3 probe_counts;
uniform float probe_spacing;

const vec3 SUNLIGHT = 260.0 * SUN_COLOUR;
const vec3 LAMP_COLOUR = vec3(1.0, 0.66, 0.34);
const float LAMP_POWER = 30.0;  // at one metre
const float SKY_FILL = 0.45;  // the sky lights the scene less than it should, for deeper shade
const float CLEARANCE = 0.002;  // keeps a ray from hitting the surface that it leaves

vec3 probe_light(vec3 cell, float face) {
    vec3 texel = cell + vec3(0, 0, face * probe_counts.z);
    vec4 light = textureLod(probes, texel / (probe_counts * vec3(1, 1, 6)), 0.0);
    return light.rgb / max(light.a, 1e-9);
}

vec3 bounce_light(vec3 point, vec3 normal) {
    vec3 cell = clamp((point - probe_corner) / probe_spacing + 0.5 * normal, vec3(0.5),
        probe_counts - 0.5);
    vec3 face = vec3(0, 1, 2) + 3.0 * step(normal, vec3(0)), weight = normal * normal;
    vec3 light = vec3(0);
    if (weight.x > 0.0) light += weight.x * probe_light(cell, face.x);
    if (weight.y > 0.0) light += weight.y * probe_light(cell, face.y);
    if (weight.z > 0.0) light += weight.z * probe_light(cell, face.z);
    return light;
}

// `spread` is a point in the unit ball: it picks the part of the source that casts this shadow.
vec3 sun_light(vec3 point, vec3 normal, vec3 spread) {
    Ray ray = Ray(point, normalize(SUN + 0.7 * SUN_RADIUS * spread));
    float facing = daylight * dot(normal, SUN);
    if (facing <= 0.0 || trace(ray, FAR).material != SKY) return vec3(0);
    return facing * SUNLIGHT * transmission(ray, FAR);
}

vec3 lamp_light(vec3 point, vec3 normal, vec3 spread) {
    vec3 offset = LANTERN_CENTRE - point, direction = normalize(offset);
    float facing = lamp * dot(normal, direction);
    if (facing <= 0.0 || point.z > 0.6) return vec3(0);
    if (trace(Ray(point, normalize(offset + 0.07 * spread)), FAR).material != LANTERN)
        return vec3(0);
    return facing * LAMP_POWER * LAMP_COLOUR * mix(0.22, 1.0, piercing(-direction, 0.045))
        / dot(offset, offset);
}

vec3 light_at(vec3 point, vec3 normal, vec3 spread) {
    point += CLEARANCE * normal;
    return bounce_light(point, normal) + sun_light(point, normal, spread)
        + lamp_light(point, normal, spread);
}
