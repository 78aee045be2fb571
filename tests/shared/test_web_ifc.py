"""web-ifc, which shares no code with ifcopenshell, finds what we write.

WEB_IFC_DIR names a folder in which `npm install web-ifc` was run.
"""

import json
import os
import subprocess

import pytest

from bimscrew.ifc.saving import save_model
from bimscrew.ifc.write_results import write_results
from bimscrew.ifc.write_screws import write_screws
from bimscrew.model import Screw, ScrewType
from bimscrew.report import Check, Connection, Report
from tests.ifc.written import SCHEMAS_AND_UNITS, product
from tests.modelling import UNITS, Model

pytestmark = pytest.mark.skipif(not os.environ.get("WEB_IFC_DIR"), reason="WEB_IFC_DIR is not set")

READ = """
const ifc = require("web-ifc");
(async () => {
    const api = new ifc.IfcAPI();
    await api.Init();
    const model = api.OpenModel(require("fs").readFileSync(process.argv[1]));
    const found = {};
    const classes = [ifc.IFCBEAM, ifc.IFCMECHANICALFASTENER];
    for (const id of classes.flatMap(type => [...api.GetLineIDsWithType(model, type)])) {
        const sets = await api.properties.getPropertySets(model, id, true);
        for (const type of await api.properties.getTypeProperties(model, id, true)) sets.push(...type.HasPropertySets);
        const values = set => Object.fromEntries(set.HasProperties.map(p => [p.Name.value, p.NominalValue?.value]));
        const meshes = api.GetFlatMesh(model, id).geometries;
        found[api.GetLine(model, id).GlobalId.value] = {
            ...Object.fromEntries(sets.filter(set => set.HasProperties).map(set => [set.Name.value, values(set)])),
            triangles: api.GetGeometry(model, meshes.get(0).geometryExpressID).GetIndexDataSize() / 3,
        };
    }
    console.log(JSON.stringify(found));
})();
"""


@pytest.mark.parametrize(("schema", "unit"), SCHEMAS_AND_UNITS)
def test_web_ifc_finds_the_screws_and_the_results(tmp_path, schema, unit):
    model = Model(schema, unit)
    members = tuple(model.box(name, (0, 0, z), (900, 140, z + 100)).GlobalId for name, z in (("A", 0), ("B", -100)))
    made = product("SPAX 8x160 countersunk partial thread 4CUT")
    screw = Screw("0" * 22, ScrewType(made.name, 8, 160, made), (400.0, 70.0, 100.0), (400.0, 70.0, -60.0))
    write_screws(model.file, [(screw, members)])
    checks = (Check("lateral", None, "fail", 5000, 4000, "N", "", 1.25),)
    connection = Connection(
        "C1", "joint", "Träger / B", members, (screw.guid,), (screw,), "fail", 1.25, 1, 1, checks, screw.head
    )
    write_results(model.file, Report((), (connection,), (), ()))
    save_model(model.file, tmp_path / "model.ifc")

    command = ["node", "-e", READ, str(tmp_path / "model.ifc")]
    run = subprocess.run(command, cwd=os.environ["WEB_IFC_DIR"], capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout.splitlines()[-1])
    assert found.keys() == {*members, screw.guid}
    for element in found.values():
        assert element["BimScrew_Result"] == {
            "Status": "fail",
            "Utilisation": 1.25,
            "GoverningCheck": "lateral",
            "Connection": "C1",
            "ConnectionName": "Träger / B",
            "Message": "The lateral check has a utilisation of 1.25, with 5.00 kN against 4.00 kN.",
        }
    stated = found[screw.guid]["BimScrew_Screw"]
    assert (stated["Assessment"], stated["ThreadLength"] * UNITS[unit]) == ("ETA-12/0114", pytest.approx(80))
    assert found[screw.guid]["triangles"] > 100
