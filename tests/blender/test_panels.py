import bpy
import pytest
from oracle import ARCH, WAVE
from sigma_bezier.core.blending.bases import BASES
from sigma_bezier.core.blending.phi import PHIS
from support import assert_curve, chain, drawn, edit, mesh_object, module, panel, pick, select, set_property


def test_the_create_button_has_a_hint_until_it_can_run():
    assert "Edit Mode" in panel("create")
    assert panel("curve") == ""
    obj = mesh_object(ARCH, chain(4))
    edit(obj)
    assert "from_selection" in panel("create")
    assert "Select " not in panel("create")
    pick(obj, [0])
    assert "at least 2" in panel("create")


@pytest.mark.parametrize(("kind", "family"), [(k, f) for k, all in (("phi", PHIS), ("basis", BASES)) for f in all])
def test_each_family_appears_with_its_sliders(api, kind, family):
    obj = api.create_curve(ARCH, sigma=0.5)
    select(obj)
    setattr(obj, f"sigma_bezier_{kind}_family", family.name)
    assert obj[kind] == family.spec(*family.defaults)
    assert_curve(obj, ARCH, sigma=0.5, **{kind: obj[kind]})
    assert all(f"sigma_bezier_{kind}_{family.name}_{p.name}" in panel("curve") for p in family.parameters)


def test_the_controls_are_views_of_the_stored_settings(api):
    obj = api.create_curve(WAVE, sigma=0.5, phi="Sine ( 5 )")
    select(obj)
    assert (obj.sigma_bezier_phi_family, obj.sigma_bezier_phi_sine_k) == ("sine", 5)
    obj.sigma_bezier_phi_sine_k = 2
    obj.sigma_bezier_mode, obj.sigma_bezier_cyclic, obj.sigma_bezier_tolerance = "SPLINE", True, 1e-6
    obj.sigma_bezier_basis_lambda_mu_mu = 7
    assert_curve(obj, WAVE, sigma=0.5, phi="sine(3)", basis="lambda_mu(2, 7)", cyclic=True)
    assert set(obj.keys()) == {"sigma", "phi", "basis"}
    obj.sigma_bezier_mode, obj.sigma_bezier_no_overshoot = "THROUGH", True
    assert "increasing" in panel("curve")
    assert "No Overshoot" in panel("points")


def test_formulas_errors_notes_and_length_are_shown(api):
    obj = api.create_curve(ARCH, sigma=0)
    select(obj)
    assert "Length: 4 m" in panel("tools")
    obj.sigma_bezier_phi_family = "FORMULA"
    assert "cos(pi*t)" in obj["phi"]
    assert "Object.sigma_bezier_phi[" in panel("curve")
    set_property(obj, "phi", "1 - (1 - t^2)^2")
    assert "not symmetric" in panel("curve")
    set_property(obj, "phi", "banana")
    assert "Unknown φ" in panel("curve")


def test_every_operator_is_in_a_menu_so_that_search_finds_it():
    menus = module("panels.menus")
    text = " ".join(drawn(entry) for entry in (*menus.ENTRIES.values(), menus.SIGMA_BEZIER_MT_object.draw))
    assert [name for name in dir(bpy.ops.sigma_bezier) if f"sigma_bezier.{name}" not in text] == ["finish_editing"]


def test_every_operator_is_one_undo_step_with_tooltips():
    for operator in module("operators").CLASSES:
        rna = getattr(bpy.ops.sigma_bezier, operator.bl_idname.split(".")[1]).get_rna_type()
        assert operator.bl_options == {"REGISTER", "UNDO"}
        assert rna.description
        assert all(p.description for p in rna.properties if not p.is_hidden)
