import pickle
import warnings

import decant
import mujoco
import numpy as np
import pytest
from decant.mujoco import Liquid
from decant.mujoco._frames import degrees_of
from decant.mujoco._triangles import triangles_of
from pytest import approx

SPACING = 0.006
FLOOR = '<geom type="plane" size="1 1 1"/>'


def ring(radius=0.03, height=0.08, kg=0.1, keys=""):
    """A cup of twelve boxes and a cylinder."""
    staves = [
        f'<geom type="box" size="0.002 {0.28 * radius} {height / 2}" euler="0 0 {30 * k}" mass="{kg / 20}" {keys} '
        f'pos="{radius * np.cos(k * np.pi / 6)} {radius * np.sin(k * np.pi / 6)} {height / 2}"/>'
        for k in range(12)
    ]
    base = f'<geom type="cylinder" size="{radius + 0.003} 0.002" pos="0 0 -0.002" mass="{0.4 * kg}" {keys}/>'
    return "".join(staves) + base


def cup_mesh():
    """The asset of a cup with thick walls, 60 mm wide inside."""
    profile = [(0.036, -0.006), (0.036, 0.08), (0.03, 0.08), (0.03, 0)]
    angles = np.arange(24) * np.pi / 12
    points = [(r * np.cos(a), r * np.sin(a), z) for r, z in profile for a in angles] + [(0, 0, -0.006), (0, 0, 0)]
    faces = []
    for k in range(24):
        n = (k + 1) % 24
        faces += [(96, n, k), (97, 72 + k, 72 + n)]
        for row in (0, 24, 48):
            faces += [(row + k, row + n, row + 24 + n), (row + k, row + 24 + n, row + 24 + k)]
    vertex, face = (" ".join(map(str, np.ravel(each))) for each in (points, faces))
    return f'<asset><mesh name="cup" vertex="{vertex}" face="{face}"/></asset>'


def load(world, rest="", step_s=0.002):
    model = mujoco.MjModel.from_xml_string(
        f'<mujoco><option timestep="{step_s}"/><worldbody>{world}</worldbody>{rest}</mujoco>'
    )
    return model, mujoco.MjData(model)


def run(model, data, liquid, seconds, before=lambda: None, after=lambda: None):
    for _ in range(round(seconds / model.opt.timestep)):
        before()
        mujoco.mj_step(model, data)
        after()
        liquid.step()


def filled(model, data, m3=1e-4, **keywords):
    return Liquid(model, data, {"cup": m3}, spacing=SPACING, **keywords)


def on_a_wrist():
    cup = f'<body name="cup" pos="0.3 -0.2 0.5"><joint name="wrist" axis="0 1 0"/><site name="wrist"/>{ring()}</body>'
    return load(
        FLOOR + cup,
        '<actuator><position joint="wrist" kp="5" kv="0.05"/></actuator><sensor><force site="wrist"/></sensor>',
    )


def on_a_rail(kg=0.1, step_s=0.002):
    return load(f'<body name="cup"><joint type="slide" axis="1 0 0"/>{ring(kg=kg)}</body>', step_s=step_s)


def momentum_x(model, data, liquid):
    particle_kg = liquid.worlds[0].statistics().mass / len(liquid.particles())
    return model.body("cup").mass[0] * data.qvel[0] + particle_kg * liquid.particles().velocities[:, 0].sum()


def test_a_force_sensor_reads_the_weight_and_all_is_in_mujocos_frame():
    model, data = on_a_wrist()
    liquid = filled(model, data, liquid="oil")
    readings = []
    run(model, data, liquid, 0.5)
    run(model, data, liquid, 0.3, after=lambda: readings.append(data.sensordata[2] - 0.981))
    weight_n = 9.81 * liquid.worlds[0].statistics().mass
    assert np.mean(readings) == approx(weight_n, rel=0.01)
    assert liquid.force_on("cup") == approx([0, 0, -weight_n], abs=0.02 * weight_n)
    assert liquid.particles().positions.mean(axis=0) == approx([0.3, -0.2, 0.52], abs=0.003)


def test_the_torque_is_about_the_centre_of_mass():
    inertia = '<inertial pos="0.05 0.02 0" mass="1" diaginertia="1e-3 1e-3 1e-3"/>'
    model, data = load(f'<body name="cup" euler="0 0 90">{inertia}{ring()}</body>')
    liquid = filled(model, data)
    run(model, data, liquid, 0.8)
    assert liquid.torque_on("cup") == approx(np.cross([0.02, -0.05, 0], liquid.force_on("cup")), abs=1e-3)


@pytest.mark.parametrize("step_s", [0.0005, 0.002, 0.005, 0.01])
def test_ten_grams_full_of_honey_stand_on_a_table(step_s):
    cup = f'<body name="cup" pos="0 0 0.009"><freejoint/>{ring(kg=0.01)}</body>'
    model, data = load(FLOOR + cup, step_s=step_s)
    liquid = filled(model, data, 1.8e-4, liquid="honey")
    start_m3, speeds = liquid.volume_in("cup"), []
    run(model, data, liquid, 1)
    run(model, data, liquid, 1, after=lambda: speeds.append(np.abs(data.qvel * [1, 1, 1, 0.03, 0.03, 0.03]).max()))
    assert max(speeds) < 0.005 and liquid.volume_in("cup") == start_m3
    assert np.linalg.norm(data.qpos[:2]) < 0.003


@pytest.mark.parametrize("step_s", [0.0005, 0.002, 0.01])
@pytest.mark.parametrize("name", ["water", "honey"])
def test_a_push_on_a_light_cup_gives_its_impulse_to_both(step_s, name):
    model, data = on_a_rail(0.01, step_s)
    liquid = filled(model, data, 1.5e-4, liquid=name)
    run(model, data, liquid, 0.2)
    data.xfrc_applied[1, 0] += 0.1
    run(model, data, liquid, 0.3)
    data.xfrc_applied[1, 0] -= 0.1
    run(model, data, liquid, 0.5)
    assert momentum_x(model, data, liquid) == approx(0.03, rel=0.03)


@pytest.mark.parametrize(
    ("geom", "height_m"),
    [('size="0.018" density="200"', 0.05), ('type="box" size="0.02 0.015 0.008" density="100"', 0.047)],
)
def test_a_light_body_that_is_dropped_in_comes_to_float(geom, height_m):
    floater = f'<body name="floater" pos="0 0 0.075"><freejoint/><geom {geom}/></body>'
    model, data = load(f'<body name="cup">{ring(0.05)}</body>{floater}{FLOOR}')
    liquid = filled(model, data, 3e-4)
    rows = []
    run(model, data, liquid, 2)
    run(model, data, liquid, 2, after=lambda: rows.append((liquid.force_on("floater")[2], data.qpos[2], data.qvel[2])))
    lifts_n, heights_m, speeds = np.transpose(rows)
    assert lifts_n.mean() == approx(9.81 * model.body("floater").mass[0], rel=0.1)
    assert heights_m.mean() == approx(height_m, abs=0.005) and np.median(np.abs(speeds)) < 0.02


# No constant of the coupling was chosen on the next two tests. One that is used so needs new cases here.
@pytest.mark.parametrize(
    ("geom", "step_s", "name"),
    [
        ('type="capsule" size="0.012 0.014" euler="90 0 0" density="250"', 0.001, "water"),
        ('type="ellipsoid" size="0.025 0.02 0.012" density="500"', 0.004, "milk"),
        ('type="cylinder" size="0.024 0.01" density="150"', 0.002, "oil"),
        ('type="box" size="0.016 0.022 0.011" density="350"', 0.005, "wine"),
    ],
)
def test_held_out_floaters_come_to_rest(geom, step_s, name):
    floater = f'<body name="floater" pos="0.004 0 0.068"><freejoint/><geom {geom}/></body>'
    model, data = load(f'<body name="cup">{ring(0.055)}</body>{floater}{FLOOR}', step_s=step_s)
    liquid, rows = filled(model, data, 3.5e-4, liquid=name), []
    run(model, data, liquid, 3)
    run(model, data, liquid, 1.5, after=lambda: rows.append((liquid.force_on("floater")[2], data.qvel[2])))
    lifts_n, speeds = np.transpose(rows)
    assert lifts_n.mean() == approx(9.81 * model.body("floater").mass[0], rel=0.1)
    assert speeds.std() < 0.02


# The coupling was tuned on the first three. The others are held out.
@pytest.mark.parametrize(
    ("step_s", "string_m", "kg", "m3"),
    [(step_s, 0.15, 0.01, 1.7e-4) for step_s in (0.0005, 0.002, 0.01)]
    + [(0.001, 0.2, 0.006, 1.2e-4), (0.004, 0.26, 0.015, 1.5e-4), (0.008, 0.12, 0.02, 1.4e-4)],
)
def test_a_light_cup_of_honey_swings_as_a_pendulum_and_gains_no_energy(step_s, string_m, kg, m3):
    joints = f'<joint type="ball" pos="0 0 {string_m}"/>'
    model, data = load(f'<body name="cup">{joints}{ring(kg=kg)}</body>', step_s=step_s)
    data.qpos[:] = [np.cos(0.04), np.sin(0.04), 0, 0]
    liquid, angles = filled(model, data, m3, liquid="honey"), []
    # So thick a liquid swings as if it were solid.
    arms = liquid.particles().positions[:, 1:] - [0, string_m]
    liquid_kg, cup_arm = liquid.worlds[0].statistics().mass, string_m - model.body_ipos[1, 2]
    inertia = liquid_kg * (arms**2).sum(axis=1).mean() + kg * cup_arm**2 + model.body_inertia[1].min()
    moment = 9.81 * (liquid_kg * np.linalg.norm(arms.mean(axis=0)) + kg * cup_arm)
    run(model, data, liquid, 3, after=lambda: angles.append(2 * data.qpos[1]))
    crossings = np.flatnonzero(np.diff(np.sign(angles)))
    peaks = [np.abs(swing).max() for swing in np.split(angles, crossings)[1:-1]]
    assert peaks[0] < 0.085 and np.diff(peaks).max() < 0
    assert np.diff(crossings).mean() * step_s == approx(np.pi * np.sqrt(inertia / moment), rel=0.04)


@pytest.mark.parametrize("kg", [0.01, 0.1, 1])
def test_a_cup_on_an_undamped_spring_gains_no_energy(kg):
    stiffness = (kg + 0.1) * 24**2  # near the liquid's own frequency
    cup = f'<body name="cup"><joint type="slide" axis="1 0 0" stiffness="{stiffness}"/>{ring(kg=kg)}</body>'
    model, data = load(cup, step_s=0.001)
    data.qpos[0] = 0.004
    liquid, places = filled(model, data), []
    run(model, data, liquid, 6, after=lambda: places.append(data.qpos[0]))
    assert np.abs(places[-1000:]).max() < 0.002


@pytest.mark.parametrize("when", ["once", "after", "before", "joint"])
def test_the_users_own_forces_still_act(when):
    model, data = on_a_rail()
    liquid = filled(model, data)

    def push():
        if when == "joint":
            data.qfrc_applied[0] = 0.07
        else:
            data.xfrc_applied[1] = [0.07, 0, 0, 0, 0, 0]

    push()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run(model, data, liquid, 1, **{"once": {}, "after": {"after": push}}.get(when, {"before": push}))
    assert momentum_x(model, data, liquid) == approx(0.07, rel=0.02)
    assert len(caught) == (when == "before")


@pytest.mark.parametrize(
    "geom",
    [
        'type="box" size="0.06 0.05 0.02"',
        'type="box" size="0.02 0.06 0.05" euler="0 90 0"',
        'type="sphere" size="0.3" pos="0 0 -0.28"',
        'type="capsule" size="0.3 0.1" pos="0 0 -0.38"',
        'type="cylinder" size="0.06 0.02"',
        'type="ellipsoid" size="0.15 0.12 0.02"',
        'type="plane" size="1 1 1" pos="0 0 0.02"',
        'type="hfield" hfield="ground"',
        'type="mesh" mesh="slab"',
    ],
)
def test_honey_lands_on_every_type_of_geom(geom):
    corners = " ".join(f"{x} {y} {z}" for x in (-0.06, 0.06) for y in (-0.05, 0.05) for z in (0, 0.02))
    heights = "0 1 1 1 1 " + "1 1 1 1 1 " * 3
    field = f'<hfield name="ground" nrow="4" ncol="5" size="0.1 0.1 0.02 0.02" elevation="{heights}"/>'
    cup = f'<body name="cup" mocap="true" pos="0 0 0.05">{ring(0.02, 0.03)}</body>'
    model, data = load(f"<geom {geom}/>{cup}", f'<asset>{field}<mesh name="slab" vertex="{corners}"/></asset>')
    liquid = filled(model, data, 1e-5, liquid={"preset": "honey", "viscosity": 0.5})
    count = len(liquid.particles())

    def turn_over():
        half_rad = min(data.time / 0.3, 1) * np.pi / 2
        data.mocap_quat[0], data.mocap_pos[0, 2] = [np.cos(half_rad), np.sin(half_rad), 0, 0], 0.05 + 0.02 * half_rad

    run(model, data, liquid, 0.8, before=turn_over)
    positions = liquid.particles().positions
    lowest_m = positions[np.hypot(*positions[:, :2].T) < 0.04, 2].min()
    assert len(positions) == count and lowest_m == approx(0.02 + SPACING / 2, abs=0.5 * SPACING)


def test_a_height_field_is_where_mujocos_rays_meet_it():
    heights = " ".join(map(str, np.random.default_rng(1).random(20)))
    field = f'<asset><hfield name="g" nrow="4" ncol="5" size="0.08 0.06 0.04 0.02" elevation="{heights}"/></asset>'
    model, data = load('<geom type="hfield" hfield="g"/>', field)
    mujoco.mj_forward(model, data)
    corners = triangles_of(model, 0).reshape(-1, 3)
    inner = corners[(np.abs(corners[:, :2]) < [0.07, 0.05]).all(axis=1) & (corners[:, 2] >= 0)]
    drops = [mujoco.mj_rayHfield(model, data, 0, corner + [1e-6, 2e-6, 1], [0, 0, -1]) for corner in inner]
    assert len(drops) > 0 and drops == approx([1] * len(drops), abs=1e-4)


@pytest.mark.parametrize(
    "geoms",
    [
        '<geom type="mesh" mesh="cup"/>',
        '<geom type="mesh" mesh="cup" contype="0" conaffinity="0"/>'
        '<geom type="cylinder" size="0.036 0.043" pos="0 0 0.037"/>',
        '<geom type="cylinder" size="0.036 0.043" pos="0 0 0.037" contype="0" conaffinity="0"/>' + ring(0.032),
    ],
    ids=["one mesh", "a hollow visual", "a solid visual"],
)
def test_it_picks_the_geoms_that_are_hollow(geoms):
    model, data = load(f'<body name="cup" pos="0.1 0.2 0.3" euler="0 0 40">{geoms}</body>', cup_mesh())
    liquid = filled(model, data)
    run(model, data, liquid, 0.4)
    assert liquid.volume_in("cup") == approx(1e-4, rel=0.01)
    assert liquid.particles().positions.mean(axis=0) == approx([0.1, 0.2, 0.318], abs=0.003)


def test_it_follows_a_reset():
    model, data = on_a_wrist()
    liquid = filled(model, data)

    def pour():
        mujoco.mj_resetData(model, data)
        data.ctrl[0] = 1.2
        run(model, data, liquid, 0.002)
        assert liquid.volume_in("cup") == approx(1e-4, rel=0.01)
        run(model, data, liquid, 0.3)
        assert liquid.volume_in("cup") < 9e-5
        return liquid.particles().positions.tobytes(), data.qpos.tobytes()

    pour()
    assert pour() == pour()


def test_its_state_is_saved_with_mujocos():
    model, data = on_a_rail(0.01)
    liquid = filled(model, data)
    data.qfrc_applied[0] = 0.1
    run(model, data, liquid, 0.102)
    saved = pickle.dumps(liquid.save())
    ends = []
    for _ in range(2):
        run(model, data, liquid, 0.2)
        ends.append((liquid.particles().positions.tobytes(), data.qpos.tobytes(), data.time))
        liquid.restore(pickle.loads(saved))
    assert ends[0] == ends[1] and data.time == approx(0.102)


def test_many_datas_give_what_each_gives_alone():
    model, _ = on_a_wrist()

    def pour(angles):
        datas = [mujoco.MjData(model) for _ in angles]
        liquid = filled(model, datas)
        for step in range(150):
            for data, angle in zip(datas, angles, strict=True):
                if step == 100 and angle == 0.9:
                    mujoco.mj_resetData(model, data)
                data.ctrl[0] = angle
                mujoco.mj_step(model, data)
            liquid.step()
        assert liquid.volume_in("cup").shape == (len(angles),) and liquid.force_on("cup").shape == (len(angles), 3)
        return [liquid.particles(index).positions.tobytes() for index in range(len(angles))]

    assert pour([0.2, 0.9, 1.2]) == pour([0.2]) + pour([0.9]) + pour([1.2])


def test_errors_name_their_cause():
    model, data = load(f'<body name="cup">{ring()}</body><body name="brick" pos="1 0 0"><geom size="0.1"/></body>')
    for keywords, message in [
        ({"fills": {"brick": 1e-4}}, '"brick" holds nothing'),
        ({"fills": {"cap": 1e-4}}, 'no body named "cap"; did you mean "cup"'),
        ({"fills": {"cup": 1.0}}, '"cup" holds up to'),
        ({"fills": {}}, "fills"),
        ({"fills": {"cup": 1e-4}, "ignore": ["lid"]}, '"lid"'),
        ({"fills": {"cup": 1e-4}, "liquid": "lava"}, "lava"),
    ]:
        with pytest.raises(decant.InputError, match=message):
            Liquid(model, data, **keywords)
    with pytest.raises(decant.InputError, match='"brick" holds nothing'):
        filled(model, data).volume_in("brick")
    model.geom_type[-1] = mujoco.mjtGeom.mjGEOM_SDF
    with pytest.raises(decant.InputError, match="type sdf"):
        filled(model, data)
    assert filled(model, data, ignore=["brick"]).volume_in("cup") > 0


def test_decant_imports_without_mujoco(python):
    code = "import sys; sys.modules['mujoco'] = None; import decant; print('fine'); import decant.mujoco"
    assert "fine" in (said := python("-c", code, status=1)) and "pip install mujoco" in said


def test_both_renderers_show_it_in_the_same_place():
    camera = '<camera name="side" pos="0.02 -0.3 0.05" xyaxes="1 0 0.3 -0.3 0 1" fovy="30"/>'
    cup = ring(keys='rgba="1 1 1 0.1"')
    model, data = load(f'{camera}<body name="cup">{cup}</body>')
    liquid = filled(model, data, liquid="wine")
    scene = mujoco.MjvScene(model, 100)
    liquid.draw(scene)
    spheres = np.array([geom.pos for geom in scene.geoms[: scene.ngeom]])
    assert 50 < len(spheres) <= 100 and spheres.mean(axis=0) == approx([0, 0, 0.02], abs=0.005)
    red, green, _ = liquid.render((160, 120), "side", quality="draft").astype(int).transpose(2, 0, 1)
    rows, columns = np.nonzero(red > 1.5 * green + 5)
    mujoco.mj_forward(model, data)
    x, y, z = (liquid.particles().positions.mean(axis=0) - data.cam_xpos[0]) @ data.cam_xmat[0].reshape(3, 3)
    focal = 60 / np.tan(np.radians(15))
    assert [columns.mean(), rows.mean()] == approx([80 - focal * x / z, 60 + focal * y / z], abs=4)


@pytest.mark.parametrize("degrees", [(10, 20, 30), (-100, 45, 170), (30, 90, 0), (0, -90, 40), (180, 0, 0)])
def test_a_quaternion_becomes_a_scenes_rotation(degrees):
    def turned(rotation):
        return decant.World({"version": 1, "bodies": [{"name": "b", "rotation": rotation}]}).orientation_of("b")

    assert abs(np.dot(turned(degrees), turned(degrees_of(turned(degrees))))) == approx(1, abs=1e-6)
