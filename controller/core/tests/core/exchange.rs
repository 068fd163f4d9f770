use proptest::prelude::*;
use pult_core::{Import, exchange_folder};
use pult_model::Axis::{X, Z};
use pult_model::Kind;
use pult_model::bus::Request;
use pult_model::offsets::Column::{Along, Radius, Wear};
use pult_model::offsets::{Edit, Format, OffsetsRequest, Row, Units};

use crate::offsets::{confirmed, tool};
use crate::rig::{Rig, assert_near, profile};

fn read(rig: &mut Rig, name: &str, bytes: &[u8]) {
    rig.press(Request::Offsets(OffsetsRequest::ListFiles));
    std::fs::write(exchange_folder(&rig.options.data).join(name), bytes).unwrap();
    rig.press(Request::Offsets(OffsetsRequest::Read(name.into())));
}

fn exported(rig: &mut Rig, format: Format) -> String {
    rig.press(Request::Offsets(OffsetsRequest::Export(format)));
    let pult_model::problem::Argument::Text(name) = rig.state().notice.as_ref().unwrap().arguments[0].1.clone() else {
        panic!("{:?}", rig.state().notice)
    };
    std::fs::read_to_string(exchange_folder(&rig.options.data).join(name)).unwrap()
}

#[test]
fn sheets_are_read_as_spreadsheets_save_them() {
    let mut rig = Rig::new(profile("mill"));
    for sheet in [
        "sep=;\r\nКарта наладки, цех 2;;;\r\n;;;\r\n№;Наименование;Длина, мм;Ø;Цена\r\nЧерновые;;;;\r\nТ7;\"a; b\";25,4;12,7;5\r\n",
        "\u{FEFF}Tool list\n\nTool #,Description,Length (in),Diameter (in)\n7,a; b,1,.5\n,,,\n",
        "T\tname\tZ\tR\r7\ta; b\t+25.4\t6,35\r",
        "tool,name,length,radius,tip\n7.0,a; b,25.4,6.35,0.0\n",
        "tool,name,length,diameter\n-,,(in),[mm]\nRoughing,,,\n7,a; b,1,12.7\n",
        "tool,name,length,radius\n7,a; b,\"25,4\",\"6,35\"\n",
    ] {
        rig.press(confirmed(Edit::Clear(Row::Tool(7))));
        read(&mut rig, "list.csv", sheet.as_bytes());
        rig.press(confirmed(Edit::Import));
        let tables = &rig.state().tables;
        assert_eq!((tables.tools[&7].offset[Z], tables.tools[&7].diameter), (25.4, 12.7), "{sheet}");
        assert_eq!((tables.tool_names[&7].as_str(), tables.tools[&1].diameter), ("a; b", 6.0));
    }
    // "Номер;Длина" in Windows-1251.
    read(&mut rig, "old.csv", b"\xCD\xEE\xEC\xE5\xF0;\xC4\xEB\xE8\xED\xE0\r\n7;3,5\r\n");
    rig.press(confirmed(Edit::Import));
    assert_eq!(rig.state().tables.tools[&7].offset[Z], 3.5);
}

#[test]
fn a_faulty_file_changes_nothing_and_names_its_line() {
    let mut rig = Rig::new(profile("lathe"));
    let before = rig.state().tables.clone();
    for (sheet, code, line) in [
        ("tool;z\n1;5\n2;5 mm\n", "offsets-file-wrong-cell", Some(3)),
        ("tool;z\r\n\r\n1;5\r\n;6\r\n", "offsets-file-wrong-cell", Some(4)),
        ("tool;z\n\n\n1;nan\n", "offsets-file-wrong-cell", Some(4)),
        ("tool,z\n1,5,25\n", "offsets-file-too-many-cells", Some(2)),
        ("tool;z\n1;5\n1;6\n", "tool-listed-twice", Some(3)),
        ("tool;d;r\n1;5;6\n", "offsets-file-column-twice", Some(1)),
        ("tool;y\n1;5\n", "offsets-file-foreign-axis", None),
        ("tool;z\n1;500000\n", "offsets-too-large", None),
        ("tool;z\n", "offsets-file-no-tools", None),
        ("1;5\n", "offsets-file-no-header", None),
    ] {
        read(&mut rig, "list.csv", sheet.as_bytes());
        let told = rig.state().notice.clone().unwrap();
        assert_eq!((told.code, told.place.map(|place| place.line)), (code, line), "{sheet}");
        assert_eq!(rig.refusal(confirmed(Edit::Import)), "offsets-nothing-to-import");
    }
    assert_eq!(rig.state().tables, before);
}

#[test]
fn tools_come_back_from_each_format_in_both_units() {
    let name = "=1+2, @Резец;-\"x\"";
    for (units, format) in Units::NAMES
        .into_iter()
        .flat_map(|(_, units)| [Format::LinuxCnc, Format::Csv, Format::CsvWithCommas].map(|format| (units, format)))
    {
        let mut rig = Rig::new(profile("lathe"));
        rig.press(Request::Offsets(OffsetsRequest::SetUnits(units)));
        for (column, figure) in [(Along(X), -81.5), (Along(Z), 12.345), (Wear(X), 0.04), (Radius, 0.8)] {
            rig.press(confirmed(Edit::Set(tool(120, column), figure)));
        }
        rig.press(confirmed(Edit::Name(120, name.into())));
        let text = exported(&mut rig, format);
        let is_formula = |cell: &str| cell.trim_start_matches([' ', '"']).starts_with(['=', '@', '+']);
        assert!(format == Format::LinuxCnc || !text.split([',', ';']).any(is_formula), "{text}");

        rig.press(confirmed(Edit::Clear(Row::Tool(120))));
        read(&mut rig, if format == Format::LinuxCnc { "back.tbl" } else { "back.csv" }, text.as_bytes());
        rig.press(confirmed(Edit::Import));
        let tables = &rig.state().tables;
        assert_near(tables.tool_offset(120)[X], -40.73, 1e-4);
        assert_near(tables.tool_offset(120)[Z], 12.345, 1e-4);
        assert_near(tables.tools[&120].diameter, 1.6, 1e-4);
        assert_eq!(tables.tool_names[&120], name);
    }
}

#[test]
fn an_export_overwrites_nothing() {
    let mut rig = Rig::new(profile("mill"));
    read(&mut rig, "tool.tbl", b"T1 P1 Z5 ;mine\n");
    assert!(exported(&mut rig, Format::LinuxCnc).starts_with("T1 P1 X+0.000000 Y+0.000000 Z+0.000000 D+6.000000 Q0"));
    assert_eq!(*rig.state().offset_desk.files, ["tool-2.tbl", "tool.tbl"]);
}

proptest! {
    #[test]
    fn any_sheet_is_read_or_refused_with_a_reason(rows in "([0-9;,.\"'=Tя \n\r\t-]|1e999){0,80}") {
        let read = Import::parse("a.csv", &format!("tool;name;z;tip\n{rows}"), Kind::Lathe, Units::Inches);
        prop_assert!(read.err().is_none_or(|problem| problem.code != "offsets-file-no-header"));
    }
}
