// A room that opens on a terrace above the sea. Metres; x is right, y up and z out of the door.

const int SKY = 0, GROUND = 1, ROOM_WALL = 2, NICHE = 3, CORAL = 4, IVORY = 5, SAFFRON = 6,
          WATER = 7, GOLD = 8, CHROME = 9, TURQUOISE = 10, RUBY = 11, COBALT = 12, WOOD = 13,
          CYPRESS = 14, LANTERN = 15, PORTAL = 16;

const vec3 LANTERN_CENTRE = vec3(2.05, 2.15, -2.0);
const float LANTERN_RADIUS = 0.3;
const Arches DOOR = Arches(1, 1.25, -1.0, 2.3);
const Arches WINDOW = Arches(1, 0.48, 1.0, 2.6);
const Arches PORTAL_ARCH = Arches(1, 1.55, -1.0, 2.3);
const Arches NICHES = Arches(5, 0.5, 1.0, 2.3);
const float WINDOW_X = 2.4;

void vase(Ray ray, inout Hit hit, vec3 base, float radius, float rise, int material) {
    spheroid(ray, hit, base + vec3(0, 0.92 * rise, 0), radius, rise, material);
    cylinder(ray, hit, base, 0.3 * radius, 2.45 * rise, material);
    spheroid(ray, hit, base + vec3(0, 2.45 * rise, 0), 0.46 * radius, 0.018, GOLD);
}

void furniture(Ray ray, inout Hit hit) {
    const vec3 table = vec3(LANTERN_CENTRE.x, 0.72, LANTERN_CENTRE.z);
    if (reaches(ray, hit, table - vec3(0.8), table + vec3(0.8, 3.5, 0.8))) {
        spheroid(ray, hit, LANTERN_CENTRE, LANTERN_RADIUS, LANTERN_RADIUS, LANTERN);
        cylinder(ray, hit, LANTERN_CENTRE + vec3(0, LANTERN_RADIUS, 0), 0.01, 2.0, GOLD);
        cylinder(ray, hit, table - vec3(0, 0.05, 0), 0.78, 0.05, IVORY);
        cylinder(ray, hit, table * vec3(1, 0, 1), 0.2, 0.7, GOLD);
        cylinder(ray, hit, table * vec3(1, 0, 1), 0.42, 0.05, GOLD);
        spheroid(ray, hit, table + vec3(0.0, 0.21, 0.25), 0.21, 0.21, CHROME);
        spheroid(ray, hit, table + vec3(-0.38, 0.1, -0.12), 0.1, 0.1, GOLD);
        vase(ray, hit, table + vec3(0.2, 0, -0.47), 0.16, 0.2, RUBY);
    }
    if (reaches(ray, hit, vec3(3.55, 1, -6), vec3(4.05, 2.1, -0.7))) {
        vase(ray, hit, vec3(3.8, 1, -1.2), 0.2, 0.33, TURQUOISE);
        vase(ray, hit, vec3(3.8, 1, -2.7), 0.22, 0.22, COBALT);
        vase(ray, hit, vec3(3.8, 1, -4.2), 0.18, 0.38, IVORY);
        vase(ray, hit, vec3(3.8, 1, -5.7), 0.22, 0.27, TURQUOISE);
    }
}

void room(Ray ray, inout Hit hit) {
    arcade(ray, hit, vec3(-1.6, 0, 0), vec3(1.6, 4.8, 0.6), DOOR, ROOM_WALL, IVORY);
    arcade(ray, hit, vec3(1.6, 0, 0), vec3(3.2, 4.8, 0.6), WINDOW, ROOM_WALL, IVORY);
    arcade(ray, hit, vec3(-3.2, 0, 0), vec3(-1.6, 4.8, 0.6), WINDOW, ROOM_WALL, IVORY);
    box(ray, hit, vec3(3.2, 0, 0), vec3(4.8, 4.8, 0.6), ROOM_WALL);
    box(ray, hit, vec3(-7, 0, 0), vec3(-3.2, 4.8, 0.6), ROOM_WALL);
    side_arcade(ray, hit, vec3(3.6, 0, -7.95), vec3(4.0, 4.2, -0.45), NICHES, ROOM_WALL, NICHE);
    box(ray, hit, vec3(3.6, 0, -0.46), vec3(4.0, 4.2, 0), ROOM_WALL);
    box(ray, hit, vec3(4.0, 0, -8), vec3(4.8, 4.8, 0), NICHE);
    box(ray, hit, vec3(-7, 0, -8), vec3(-3.6, 4.8, 0), ROOM_WALL);
    box(ray, hit, vec3(-7, 0, -8), vec3(4.8, 4.8, -7.2), ROOM_WALL);
    box(ray, hit, vec3(-7, 4.2, -8), vec3(4.8, 4.8, 0.1), WOOD);
    furniture(ray, hit);
}

void pavilion(Ray ray, inout Hit hit) {
    arcade(ray, hit, vec3(-2.2, 0, 17.4), vec3(2.2, 4.6, 17.7), PORTAL_ARCH, PORTAL, IVORY);
    arcade(ray, hit, vec3(-2.2, 0, 17.7), vec3(2.2, 4.6, 20), Arches(1, 1.3, -1.0, 2.3), CORAL,
        SAFFRON);
    box(ray, hit, vec3(-2.4, 4.6, 17.2), vec3(2.4, 4.8, 20.4), IVORY);
    cylinder(ray, hit, vec3(0, 4.8, 18.9), 1.35, 0.45, TURQUOISE);
    spheroid(ray, hit, vec3(0, 5.75, 18.9), 1.5, 1.45, GOLD);
    spheroid(ray, hit, vec3(0, 7.3, 18.9), 0.17, 0.17, GOLD);
    spheroid(ray, hit, vec3(0, 7.5, 18.9), 0.05, 0.65, GOLD);
}

void cypress(Ray ray, inout Hit hit, vec3 base, float rise) {
    cylinder(ray, hit, base, 0.42, 0.5, COBALT);
    spheroid(ray, hit, base + vec3(0, 0.35 + 0.7 * rise, 0), 0.4, 0.7 * rise, CYPRESS);
    spheroid(ray, hit, base + vec3(0, 0.35 + rise, 0), 0.32, 0.85 * rise, CYPRESS);
    spheroid(ray, hit, base + vec3(0, 0.35 + 1.3 * rise, 0), 0.21, 0.9 * rise, CYPRESS);
}

void terrace(Ray ray, inout Hit hit) {
    box(ray, hit, vec3(-2.3, 0, 3.7), vec3(2.3, 0.06, 16.3), WATER);
    if (reaches(ray, hit, vec3(-2.4, 0, 17.2), vec3(2.4, 8.2, 20.5))) pavilion(ray, hit);
    arcade(ray, hit, vec3(2.2, 0, 18), vec3(11, 3.5, 18.5), Arches(4, 0.85, -1.0, 2.05), CORAL,
        SAFFRON);
    arcade(ray, hit, vec3(-6.6, 0, 18), vec3(-2.2, 3.5, 18.5), Arches(2, 0.85, -1.0, 2.05), CORAL,
        SAFFRON);
    box(ray, hit, vec3(-7, 3.5, 17.88), vec3(11.1, 3.65, 18.6), IVORY);
    if (reaches(ray, hit, vec3(-7.6, 0, 0.6), vec3(-4.6, 4.5, 18.2))) {
        side_arcade(ray, hit, vec3(-5.3, 0, 0.6), vec3(-4.8, 4.2, 18.2),
            Arches(7, 0.95, -1.0, 2.3), CORAL, IVORY);
        box(ray, hit, vec3(-7.6, 0, 0.6), vec3(-6.6, 4.2, 18.2), SAFFRON);
        box(ray, hit, vec3(-7.6, 4.2, 0.6), vec3(-4.6, 4.4, 18.2), IVORY);
    }
    if (reaches(ray, hit, vec3(3.1, 0, 8), vec3(4.1, 4, 16))) {
        cypress(ray, hit, vec3(3.6, 0, 11.5), 1.35);
        cypress(ray, hit, vec3(3.6, 0, 15), 1.45);
    }
    if (reaches(ray, hit, vec3(-4.1, 0, 7), vec3(-3.1, 4, 16))) {
        cypress(ray, hit, vec3(-3.6, 0, 11.5), 1.35);
        cypress(ray, hit, vec3(-3.6, 0, 15), 1.45);
    }
    spheroid(ray, hit, vec3(-1.0, 0.6, 11), 0.6, 0.6, CHROME);
    spheroid(ray, hit, vec3(1.1, 0.36, 9.2), 0.33, 0.33, GOLD);
}

// The nearest surface within `reach`. Its normal is not yet of unit length.
Hit trace(Ray ray, float reach) {
    Hit hit = Hit(reach, vec3(0, 1, 0), SKY);
    box(ray, hit, vec3(-7.6, -1, -8), vec3(11.1, 0, 20.4), GROUND);
    if (reaches(ray, hit, vec3(-7, 0, -8), vec3(4.8, 4.8, 0.6))) room(ray, hit);
    if (reaches(ray, hit, vec3(-7.6, 0, 0.6), vec3(11.1, 8.2, 20.5))) terrace(ray, hit);
    return hit;
}
