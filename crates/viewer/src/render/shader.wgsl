struct Lamp {
    position: vec4f,  // w: whether it has one
    direction: vec4f, // w: cosine of the outer cone
    color: vec4f,     // w: cosine of the inner cone
}

struct Globals {
    to_clip: mat4x4f,
    to_shadow: mat4x4f,
    eye: vec4f,    // w: whether to draw the heat map
    key: vec4f,    // toward the key light; w: the size of a shadow texel in the world
    ground: vec4f, // its centre; w: its radius
    screen: vec4f, // width, height, the size of a grid cell, pixels in a point
    lamps: array<Lamp, 4>,
}

struct Paint {
    base_color: vec4f,
    emissive: vec4f, // w: alpha cutoff
    finish: vec4f,   // metallic, roughness, whether it blends, texture rotation
    placing: vec4f,  // texture offset and scale
}

@group(0) @binding(0) var<uniform> globals: Globals;
@group(1) @binding(0) var shadows: texture_depth_2d;
@group(1) @binding(1) var shadow_sampler: sampler_comparison;
@group(2) @binding(0) var<uniform> paint: Paint;
@group(2) @binding(1) var picture: texture_2d<f32>;
@group(2) @binding(2) var picture_sampler: sampler;

fn to_srgb(linear: vec3f) -> vec3f {
    let held = saturate(linear);
    return select(1.055 * pow(held, vec3f(1.0 / 2.4)) - 0.055, held * 12.92, held < vec3f(0.0031308));
}

// How much of the key light reaches a point.
fn lit(position: vec3f, normal: vec3f) -> f32 {
    // Stepping out along the normal keeps a surface from shading itself.
    let seen = globals.to_shadow * vec4f(position + normal * (3.0 * globals.key.w), 1.0);
    let center = seen.xy * vec2f(0.5, -0.5) + 0.5;
    let texel = 1.0 / f32(textureDimensions(shadows).x);
    var sum = 0.0;
    for (var tap = 0; tap < 9; tap++) {
        let offset = vec2f(f32(tap % 3 - 1), f32(tap / 3 - 1)) * (1.2 * texel);
        sum += textureSampleCompareLevel(shadows, shadow_sampler, center + offset, min(seen.z, 1.0) - 0.0008);
    }
    return select(sum / 9.0, 1.0, any(abs(seen.xy) > vec2f(0.99)));
}

@vertex
fn shadow_vertex(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return globals.to_shadow * vec4f(position, 1.0);
}

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) heat: f32,
    @location(3) uv: vec2f,
    @location(4) color: vec4f,
}

@vertex
fn mesh_vertex(
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) heat: f32,
    @location(3) uv: vec2f,
    @location(4) color: vec4f,
) -> Surface {
    let turn = vec2f(cos(paint.finish.w), sin(paint.finish.w));
    let placed = mat2x2f(turn.x, -turn.y, turn.y, turn.x) * (uv * paint.placing.zw) + paint.placing.xy;
    return Surface(globals.to_clip * vec4f(position, 1.0), position, normal, heat, placed, color);
}

// The same stops as the legend in the window.
fn heat_color(fraction: f32) -> vec3f {
    let low = mix(vec3f(0.03, 0.1, 0.45), vec3f(0.03, 0.55, 0.45), saturate(fraction * 3.0));
    let high = mix(low, vec3f(0.9, 0.75, 0.05), saturate(fraction * 3.0 - 1.0));
    return mix(high, vec3f(0.9, 0.06, 0.03), saturate(fraction * 3.0 - 2.0));
}

fn reflected(normal: vec3f, view: vec3f, light: vec3f, diffuse: vec3f, specular: vec3f) -> vec3f {
    let roughness = clamp(paint.finish.y, 0.15, 1.0);
    let sharpness = 2.0 / pow(roughness, 4.0) - 1.0;
    let glint = pow(saturate(dot(normal, normalize(view + light))), sharpness) * min((sharpness + 8.0) / 12.0, 14.0);
    return (diffuse + specular * glint) * saturate(dot(normal, light));
}

@fragment
fn mesh_fragment(surface: Surface) -> @location(0) vec4f {
    var base = paint.base_color * surface.color * textureSample(picture, picture_sampler, surface.uv);
    let view = normalize(globals.eye.xyz - surface.position);
    var facet = normalize(cross(normalize(dpdx(surface.position)), normalize(dpdy(surface.position))));
    facet *= sign(dot(facet, view));
    if base.a < paint.emissive.w {
        discard;
    }
    // Both sides are drawn, and a mesh with no normals is shaded flat.
    var normal = facet;
    if dot(surface.normal, surface.normal) > 0.01 {
        normal = normalize(surface.normal) * select(1.0, -1.0, dot(surface.normal, facet) < -0.2);
    }
    if globals.eye.w > 0.0 {
        return vec4f(to_srgb(heat_color(surface.heat) * (0.55 + 0.45 * saturate(dot(normal, view)))), 1.0);
    }

    let metallic = paint.finish.x;
    let diffuse = base.rgb * (1.0 - 0.6 * metallic);
    let specular = mix(vec3f(0.04), base.rgb * 0.5, metallic);
    let sky = mix(vec3f(0.16, 0.15, 0.15), vec3f(0.36, 0.39, 0.45), normal.y * 0.5 + 0.5);
    var light = (diffuse + specular * 0.5) * sky + diffuse * 0.14 * saturate(dot(normal, view));
    light += reflected(normal, view, globals.key.xyz, diffuse, specular) * vec3f(0.85, 0.8, 0.72) * lit(surface.position, facet);
    for (var index = 0; index < 4; index++) {
        let lamp = globals.lamps[index];
        let toward = select(-lamp.direction.xyz, lamp.position.xyz - surface.position, lamp.position.w > 0.0);
        let squared = max(dot(toward, toward), 1e-12);
        let cone = saturate((dot(-lamp.direction.xyz, toward * inverseSqrt(squared)) - lamp.direction.w) / max(lamp.color.w - lamp.direction.w, 1e-4));
        // Engines differ on exposure, so a light of any strength is brought into range.
        let arriving = lamp.color.rgb * cone * cone / (3.14159 * squared);
        let exposed = arriving / (1.0 + max(arriving.r, max(arriving.g, arriving.b)));
        light += reflected(normal, view, toward * inverseSqrt(squared), diffuse, specular) * exposed;
    }
    return vec4f(to_srgb(light + paint.emissive.rgb), select(1.0, base.a, paint.finish.z > 0.0));
}

struct Ground {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
}

fn corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
}

@vertex
fn ground_vertex(@builtin(vertex_index) index: u32) -> Ground {
    let position = globals.ground.xyz + vec3f(corner(index).x, 0.0, corner(index).y) * globals.ground.w;
    return Ground(globals.to_clip * vec4f(position, 1.0), position);
}

// How much of a pixel the lines at whole numbers cover. They fade out before they can crowd.
fn ruling(coordinate: vec2f) -> f32 {
    let pixel = max(fwidth(coordinate), vec2f(1e-9));
    let near = saturate(1.0 - abs(fract(coordinate + 0.5) - 0.5) / (pixel * globals.screen.w)) * saturate(1.0 - 4.0 * pixel);
    return max(near.x, near.y);
}

@fragment
fn ground_fragment(ground: Ground) -> @location(0) vec4f {
    let cells = ground.position.xz / globals.screen.z;
    let lines = max(0.09 * ruling(cells), 0.2 * ruling(cells / 10.0));
    let shade = 0.4 * (1.0 - lit(ground.position, vec3f(0.0, 1.0, 0.0)));
    let fade = 1.0 - smoothstep(0.3, 1.0, distance(ground.position.xz, globals.ground.xz) / globals.ground.w);
    let light = lines + 0.045;
    let alpha = light + shade * (1.0 - light);
    return vec4f(vec3f(0.85, 0.88, 1.0) * light * (1.0 - shade) / alpha, alpha * fade);
}

struct Stroke {
    @builtin(position) clip: vec4f,
    @location(0) color: vec4f,
    // Where in a dot; zero on a line.
    @location(1) within: vec2f,
}

@vertex
fn line_vertex(
    @builtin(vertex_index) index: u32,
    @location(0) start: vec3f,
    @location(1) end: vec3f,
    @location(2) color: vec4f,
    @location(3) width: f32,
) -> Stroke {
    var a = globals.to_clip * vec4f(start, 1.0);
    var b = globals.to_clip * vec4f(end, 1.0);
    // An end behind the camera has no position on the screen, so it is brought to the near plane.
    if a.z < 0.0 && b.z > 0.0 {
        a = mix(a, b, a.z / (a.z - b.z));
    } else if b.z < 0.0 && a.z > 0.0 {
        b = mix(b, a, b.z / (b.z - a.z));
    }
    let is_dot = all(start == end);
    let run = (b.xy / b.w - a.xy / a.w) * globals.screen.xy;
    let along = select(normalize(run), vec2f(1.0, 0.0), dot(run, run) < 1e-8);
    let side = corner(index);
    let offset = (along * side.x * select(0.3, 1.0, is_dot) + vec2f(-along.y, along.x) * side.y) * width * globals.screen.w / globals.screen.xy;
    let at = select(a, b, side.x > 0.0);
    return Stroke(vec4f(at.xy + offset * at.w, at.zw), color, select(vec2f(0.0), side, is_dot));
}

@fragment
fn line_fragment(stroke: Stroke) -> @location(0) vec4f {
    return vec4f(stroke.color.rgb, stroke.color.a * (1.0 - smoothstep(0.75, 1.05, length(stroke.within))));
}

@vertex
fn ghost_vertex(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) steps: f32) -> Surface {
    return Surface(globals.to_clip * vec4f(position, 1.0), position, normal, steps, vec2f(), vec4f());
}

// Earlier frames are red and later ones green. They are strongest at their outlines, and fade with their steps in time.
@fragment
fn ghost_fragment(surface: Surface) -> @location(0) vec4f {
    let facing = abs(dot(normalize(surface.normal + 1e-6), normalize(globals.eye.xyz - surface.position)));
    let color = select(vec3f(1.0, 0.42, 0.36), vec3f(0.36, 0.9, 0.55), surface.heat > 0.0);
    return vec4f(color, mix(0.3, 0.1, facing) / abs(surface.heat));
}
