// What each surface looks like, and the patterns of the stained glass and the lantern.

// `mirror` is the reflectance when seen head on; zero for a matt surface.
struct Surface { vec3 albedo; vec3 mirror; vec3 normal; };

const vec3 GLAZE = vec3(0.045);
const vec3 BRASS = vec3(0.95, 0.6, 0.18);
const vec3 IVORY_PAINT = vec3(0.82, 0.78, 0.7);

// Negative inside an eight-pointed star: two squares, one turned by 45 degrees.
float star(vec2 point, float radius) {
    point = abs(point);
    return min(max(point.x, point.y), (point.x + point.y) * sqrt(0.5)) - radius;
}

// How much light passes the lantern's shell in a direction, with edges blurred by `softness`.
float piercing(vec3 direction, float softness) {
    float latitude = asin(clamp(direction.y, -0.999, 0.999));
    // Mercator's projection keeps the stars in shape as they shrink toward the poles.
    vec2 grid = vec2(atan(direction.z, direction.x), atanh(sin(latitude))) * 16.0 / (2.0 * PI);
    float holes = min(star(fract(grid) - 0.5, 0.235), length(fract(grid + 0.5) - 0.5) - 0.11);
    float open = 1.0 - smoothstep(-softness, softness, holes);
    return mix(open, 1.0, 1.0 - smoothstep(-1.05, -0.95, latitude));
}

// The colour of the stained glass at a point of the front wall; white in the doorway.
vec3 stained_glass(vec2 point) {
    if (abs(point.x) < 1.6) return vec3(1);
    const vec3 red = vec3(0.8, 0.025, 0.04), amber = vec3(0.9, 0.45, 0.03);
    const vec3 green = vec3(0.02, 0.45, 0.3), blue = vec3(0.02, 0.12, 0.85);
    point.x = abs(point.x) - WINDOW_X;
    vec2 grid = vec2(point.x, point.y - WINDOW.spring) / 0.64, cell = fract(grid + 0.5) - 0.5;
    float petals = star(cell, 0.34), heart = length(cell) - 0.17;
    float border = arch_outline(point, WINDOW) + 0.13;
    vec3 colour = border > 0.0 ? green : heart < 0.0 ? amber : petals < 0.0 ? red : blue;
    float to_lead = border > 0.0 ? border : min(-border, 0.64 * min(abs(petals), abs(heart)));
    colour *= mix(0.25, 1.2, noise(7.0 * point));
    return 0.25 * colour * mix(0.002, 1.0, smoothstep(0.01, 0.024, to_lead));
}

// What the windows let through of the light that comes along a ray from `reach` away.
vec3 transmission(Ray ray, float reach) {
    float to_glass = (0.15 - ray.origin.z) / ray.direction.z;
    vec3 point = along(ray, to_glass);
    bool crosses = to_glass > 0.0 && to_glass < reach && abs(point.x) < 3.2 && point.y < 4.2;
    return crosses ? stained_glass(point.xy) : vec3(1);
}

Surface ground(vec3 point, vec3 normal) {
    vec2 tile = vec2(point.x + point.z, point.x - point.z) / 1.2;
    bool dark = mod(floor(tile.x) + floor(tile.y), 2.0) < 1.0;
    if (point.z < 0.0)
        return Surface(dark ? vec3(0.03, 0.04, 0.05) : vec3(0.5, 0.45, 0.38), GLAZE, normal);
    return Surface(dark ? vec3(0.6, 0.45, 0.38) : vec3(0.76, 0.7, 0.62), vec3(0), normal);
}

Surface room_wall(vec3 point, vec3 normal) {
    if (point.z > 0.5) return Surface(IVORY_PAINT, vec3(0), normal);
    float to_frame = point.z > -0.01
        ? min(arch_outline(point.xy, DOOR) - 0.1,
            arch_outline(vec2(abs(point.x) - WINDOW_X, point.y), WINDOW))
        : arch_outline(vec2(mod(point.z + 0.45, 1.5) - 0.75, point.y), NICHES);
    if (normal.x > 0.5 || normal.z > 0.5 || (normal.x < -0.5 && point.z > -0.5)) to_frame = FAR;
    if (to_frame < 0.08 || abs(point.y - 0.78) < 0.03) return Surface(IVORY_PAINT, vec3(0), normal);
    if (point.y < 0.78) return Surface(vec3(0.02, 0.06, 0.2), vec3(0), normal);
    return Surface(vec3(0.06, 0.26, 0.42), vec3(0), normal);
}

// The pavilion's front: a tiled panel around the arch, with a star in each corner.
Surface portal(vec3 point, vec3 normal) {
    bool tiled = abs(point.x) < 2.0 && point.y < 4.4 && arch_outline(point.xy, PORTAL_ARCH) > 0.14;
    if (!tiled) return Surface(IVORY_PAINT, vec3(0), normal);
    bool gilded = star(vec2(abs(point.x), point.y) - vec2(1.55, 3.95), 0.18) < 0.0;
    return Surface(gilded ? BRASS : vec3(0.01, 0.22, 0.42), vec3(0), normal);
}

Surface pool(vec3 point, vec3 normal) {
    if (abs(point.x) > 2.0 || abs(point.z - 10.0) > 6.0)
        return Surface(IVORY_PAINT, vec3(0), normal);
    vec2 tilt = 0.004 * ripples(point.xz);
    return Surface(vec3(0.0, 0.05, 0.075), vec3(0.03, 0.1, 0.13),
        normalize(vec3(tilt.x, 1, tilt.y)));
}

Surface foliage(vec3 point, vec3 normal) {
    float tuft = noise(vec2(13.0 * (point.x + point.z), 5.0 * point.y));
    return Surface(vec3(0.015, 0.07, 0.02) * (0.5 + tuft), vec3(0), normal);
}

Surface surface_at(vec3 point, Hit hit) {
    vec3 normal = normalize(hit.normal);
    switch (hit.material) {
        case GROUND: return ground(point, normal);
        case ROOM_WALL: return room_wall(point, normal);
        case PORTAL: return portal(point, normal);
        case WATER: return pool(point, normal);
        case CYPRESS: return foliage(point, normal);
        case NICHE: return Surface(vec3(0.62, 0.17, 0.07), vec3(0), normal);
        case CORAL: return Surface(vec3(0.8, 0.2, 0.15), vec3(0), normal);
        case SAFFRON: return Surface(vec3(0.85, 0.45, 0.07), vec3(0), normal);
        case WOOD: return Surface(vec3(0.16, 0.08, 0.05), vec3(0), normal);
        case TURQUOISE: return Surface(vec3(0.02, 0.42, 0.42), GLAZE, normal);
        case RUBY: return Surface(vec3(0.5, 0.012, 0.02), GLAZE, normal);
        case COBALT: return Surface(vec3(0.015, 0.05, 0.45), GLAZE, normal);
        case GOLD: return Surface(0.2 * BRASS, 0.75 * BRASS, normal);
        case CHROME: return Surface(vec3(0.01), vec3(0.85), normal);
        case LANTERN:
            return Surface(0.1 * BRASS, 0.5 * BRASS * (1.0 - piercing(normal, 0.02)), normal);
        default: return Surface(IVORY_PAINT, vec3(0), normal);
    }
}
