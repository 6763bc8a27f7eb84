#include "sim/files/particles/particle_files.hpp"

#include <fmt/format.h>
#include <lz4.h>
#include <lzma.h>
#define ZLIB_CONST
#include <zlib.h>

#include "sim/files/io/bytes.hpp"
#include "sim/state/vtk_writer.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

using namespace std::string_literals;

const std::vector<dvec3> points = [] {
    std::vector<dvec3> lattice(12);
    for (int k = 0; k < 12; ++k) lattice[k] = dvec3(ivec3(k % 2, k / 2 % 2, k / 4)) / 4.0 + dvec3(0.125, 1.375, 2.625);
    return lattice;
}();
const std::vector<dvec3> velocities(points.size(), {0.5, -1.5, 2.5});

/// `row` is a format over the number n from 1, the position x, y, z and the velocity u, v, w.
std::string rows(const std::string& row, double shift = 0) {
    std::string text;
    for (size_t k = 0; k < points.size(); ++k) {
        text += fmt::format(fmt::runtime(row + "\n"), fmt::arg("n", k + 1), fmt::arg("x", points[k].x + shift),
                            fmt::arg("y", points[k].y), fmt::arg("z", points[k].z), fmt::arg("u", 0.5),
                            fmt::arg("v", -1.5), fmt::arg("w", 2.5));
    }
    return text;
}

void expect_cloud(const std::string& bytes, const std::string& name, bool is_moving, const ColumnChoice& choice = {}) {
    SCOPED_TRACE(bytes.substr(0, 200));
    try {
        const ParticleFile file = parse_particles(bytes, name, choice);
        ASSERT_EQ(file.frames.size(), 1);
        EXPECT_TRUE(file.frames[0].positions == points) << file.notes.at(0);
        EXPECT_TRUE(file.frames[0].velocities == (is_moving ? velocities : std::vector<dvec3>())) << file.notes.at(0);
    } catch (const InputError& error) {
        ADD_FAILURE() << error.what();
    }
}

std::string error_in(const std::string& bytes, const std::string& name, const ColumnChoice& choice = {}) {
    return error_of([&] { parse_particles(bytes, name, choice); });
}

std::string notes_of(const std::string& bytes, const std::string& name) {
    return fmt::format("{}", fmt::join(parse_particles(bytes, name).notes, "\n"));
}

TEST(Tables, AreReadWithAnySeparatorAndNumberForm) {
    for (const std::string text :
         {"1.5,2,-3\n4,5e-3,6", "1.5, 2, -3\n4, 5e-3, 6\n", " 1.5 \t2 -3\r\n\r\n+4 5D-3 6\r\n",
          "x;y;z\n1,5;2;-3\n4;0,005;6\n;;\n",
          "\xef\xbb\xbf\"id\",\"Points:2\",\"Points:1\",\"Points:0\"\n0,-3,2,1.5\n1,6,.005,4\n",
          "# X [m]\tY [m]\tZ [m]\n1.5\t2\t-3\n4\t0.005\t6\n", "2\ntwo atoms\nO 1.5 2 -3\nO 4 0.005 6\n",
          "2\n1.5 2 -3\n4 0.005 6\n", "x,y,z\r1.5,2,-3\r4,0.005,6\r", "Frame 7\n\nx,y,z\n1.5,2,-3\n4,0.005,6\n"}) {
        EXPECT_EQ(parse_particles(text, "a.xyz").frames.at(0).positions,
                  (std::vector<dvec3>{{1.5, 2, -3}, {4, 0.005, 6}}))
            << text;
    }
}

TEST(Tables, AreReadInEveryUnicodeEncodingWithOrWithoutItsMark) {
    const std::string text = "x,y,z\n" + rows("{x},{y},{z}");
    for (const size_t unit_bytes : {2, 4}) {
        for (const std::endian order : {std::endian::little, std::endian::big}) {
            std::string wide;
            for (const char32_t letter : U"\uFEFF" + std::u32string(text.begin(), text.end()))
                unit_bytes == 2 ? append_bytes<uint16_t>(wide, letter, order) : append_bytes(wide, letter, order);
            for (const char* name : {"a.csv", "a.xyz"}) {
                expect_cloud(wide, name, false);
                expect_cloud(wide.substr(unit_bytes), name, false);
            }
        }
    }
    EXPECT_TRUE(contains_text(error_in("\xFF\xFEx\0\0\xDC,\0y\0,\0"s, "a.csv"), "save it as UTF-8"));
}

TEST(Tables, UnitsAndExtraWordsDoNotShiftTheColumns) {
    for (const char* header : {"# x (m) y (m) z (m) rho p",
                               "# x [m] y [m] z [m] rho [kg m^-3] p [Pa]",
                               "% x y z rho p",
                               "! x y z rho p",
                               "// x y z rho p",
                               "# columns: x y z rho p",
                               "#Columns x y z rho p",
                               "# columns:x y z",
                               "# columns: x y z rho",
                               "# t = 0.5 s, fields = x, y, z, rho, p",
                               "# x y z rho p in SI units",
                               "# particle positions x y z rho p",
                               "# 1:x 2:y 3:z 4:rho 5:p",
                               "# 1: x 2: y 3: z 4: rho 5: p",
                               "# (1) x (2) y (3) z (4) rho (5) p",
                               "x(1) y(2) z(3) rho(4) p(5)",
                               "x/m y/m z/m rho p",
                               "x_mm y_mm z_mm rho p",
                               "# (x, y, z) rho p",
                               "Position X Position Y Position Z Density Pressure",
                               "x  y  z  mass density  static pressure",
                               "# x y z",
                               "# position x y z",
                               "# position rho p",
                               "x y z rho p\nm m m kg/m3 Pa",
                               "# x y z rho p\n# written at noon",
                               "TITLE = \"a\"\nVARIABLES = \"X\" \"Y\" \"Z\" \"R\" \"P\"\nZONE I=12, F=POINT",
                               ("VARIABLES = \"X [m]\"\n\"Y [m]\"\n\"Z [m]\"\n\"R\"\n\"P\"\nZONE T=\"a\"\n I=12, J=1\n "
                                "DATAPACKING=POINT\n DT=(SINGLE)")})
        expect_cloud(header + "\n"s + rows("{x} {y} {z} 998.2 {n}"), "a.txt", false);
    expect_cloud("# id x y z in metres\n" + rows("{n} {x} {y} {z}"), "a.txt", false);
    expect_cloud("# columns: x,y,z,rho\n" + rows("{x},{y},{z},998.2"), "a.csv", false);
}

TEST(Tables, AnUnnamedFirstColumnIsPassedOver) {
    expect_cloud("\"x\" \"y\" \"z\" \"rho\"\n" + rows("\"{n}\" {x} {y} {z} 998.2"), "a.txt", false);
    expect_cloud("rho x y z\n" + rows("{n}0 998.2 {x} {y} {z}"), "a.txt", false);
    expect_cloud("id x y z\n" + rows("{n} 1{n} {x} {y} {z}"), "a.txt", false);
    expect_cloud("id x y z\n" + rows("{n} {x} {y} {z} 998.2"), "a.txt", false);
    expect_cloud(",x,y,z\n" + rows("{n},{x},{y},{z}"), "a.csv", false);
    for (const char* row :
         {"{n} {x} {y} {z}", "1 {x} {y} {z}", "{n} 0 {x} {y} {z} 9.5", "{n}.0 {x} {y} {z}", "{n} O {x} {y} {z}"})
        expect_cloud(rows(row), "a.txt", false);
    expect_cloud("12\nAtoms. Timestep: 0\n" + rows("0 {x} {y} {z}"), "a.xyz", false);
}

TEST(Tables, WholeCoordinatesAreNoLabels) {
    EXPECT_EQ(parse_particles("0 0 0 998.2\n1 0 0 998.4\n0 1 0 998.3\n0 0 1 998.1\n", "a.txt").frames[0].positions[1],
              dvec3(1, 0, 0));
    EXPECT_EQ(parse_particles(rows("1.0 {x} {y} {z}"), "a.txt").frames[0].positions[0], dvec3(1, 0.125, 1.375));
    EXPECT_EQ(parse_particles("0,1,2\n3,4,5\n", "a.csv").frames[0].positions.size(), 2);
}

TEST(Tables, AnExactNameBeatsALooseOne) {
    for (const auto& [header, row] : std::vector<std::pair<std::string, std::string>>{
             {"x,y,z,V,vx,vy,vz", "{x},{y},{z},8e-6,{u},{v},{w}"},
             {"u,x,y,z,vx,vy,vz", "7.5,{x},{y},{z},{u},{v},{w}"},
             {"p0,x,y,z,V,u,v,w", "7.5,{x},{y},{z},8e-6,{u},{v},{w}"},
             {"u,x,y,z,u,v,w", "7.5,{x},{y},{z},{u},{v},{w}"},
             {"px,py,pz,x0,y0,z0,x,y,z,ux,uy,uz,vx,vy,vz", "7,7,7,8,8,8,{x},{y},{z},9,9,9,{u},{v},{w}"},
             {"vz,vy,vx,z,y,x", "{w},{v},{u},{z},{y},{x}"},
             {"P[0],P[1],P[2],v[0],v[1],v[2]", "{x},{y},{z},{u},{v},{w}"},
             {"P(0),P(1),P(2),v(0),v(1),v(2)", "{x},{y},{z},{u},{v},{w}"},
             {"P[x],P[y],P[z],v[x],v[y],v[z]", "{x},{y},{z},{u},{v},{w}"},
             {"U:0,U:1,U:2,Points:0,Points:1,Points:2", "{u},{v},{w},{x},{y},{z}"},
             {"pos_1,pos_2,pos_3,vel_1,vel_2,vel_3", "{x},{y},{z},{u},{v},{w}"},
             {"x-coordinate, y-coordinate, z-coordinate, x-velocity, y-velocity, z-velocity",
              "{x}, {y}, {z}, {u}, {v}, {w}"},
             {"Velocity[i] (m/s),Velocity[j] (m/s),Velocity[k] (m/s),X (m),Y (m),Z (m)", "{u},{v},{w},{x},{y},{z}"},
             {"# position Velocity X Velocity Y Velocity Z", "{x} {y} {z} {u} {v} {w}"},
             {"# x in m, y in m and z in m, velocity", "{x} {y} {z} {u} {v} {w}"},
             {"# position x y z velocity x y z", "{x} {y} {z} {u} {v} {w}"}})
        expect_cloud(header + "\n" + rows(row), "a.csv", true);
    expect_cloud("# x y z velocity rho p\n" + rows("{x} {y} {z} 1.5 998.2 7.5"), "a.txt", false);
    expect_cloud("x,y,z,u,V,p0\n" + rows("{x},{y},{z},1,2,3"), "a.csv", false);
}

TEST(Tables, RowsThatAreNoParticlesAreLeftOutAndNamed) {
    const std::string plain = rows("{x},{y},{z}");
    for (const std::string& text :
         {"0,1,2\n" + plain, ",0,1,2\n" + rows("{n},{x},{y},{z}"), "x,y,z\n" + plain + "3,18,34.5\n", plain + "END\n",
          "id,x,y,z\n" + rows("{n},{x},{y},{z}") + "Total,3,18,34.5\nMean:,0.25,1.5,2.875\n",
          "TimeStep [s];Np;Nbound\n0.1;12;0\n\nPos.x [m];Pos.y [m];Pos.z [m];Idp;\n" + rows("{x};{y};{z};{n};")}) {
        expect_cloud(text, "a.csv", false);
        EXPECT_TRUE(contains_text(notes_of(text, "a.csv"), "is left out"));
    }
    expect_cloud("\"\",\"V1\",\"V2\",\"V3\"\n" + rows("\"{n}\",{x},{y},{z}"), "a.csv", false);
}

TEST(Tables, ParaViewsRawBytesAreHarmless) {
    for (const char byte : "\1\n\r,\"#\xff"s + '\0') {
        expect_cloud(
            "\"kind\",\"Points:0\",\"Points:1\",\"Points:2\",\"flag\"\n" + rows(byte + ",{x},{y},{z},"s + byte),
            "a.csv", false);
    }
}

TEST(Tables, DumpsAndXyzFilesHaveFrames) {
    const auto dump = [](const std::string& columns, const std::string& particles) {
        return "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n12\nITEM: BOX BOUNDS pp pp pp\n1 3\n0 1\n0 1\nITEM: ATOMS " +
               columns + "\n" + particles;
    };
    const std::string extended = "12\nLattice=\"1 0 0 0 1 0 0 0 1\" Properties=species:S:1:vel:R:3:pos:R:3 Time=0\n";
    expect_cloud(dump("id type xu yu zu vx vy vz", rows("{n} 1 {x} {y} {z} {u} {v} {w}")), "dump.100", true);
    expect_cloud(extended + rows("O {u} {v} {w} {x} {y} {z}"), "a.xyz", true);
    const std::string zones = "VARIABLES=X,Y,Z\nZONE SOLUTIONTIME=0\n" + rows("{x} {y} {z}") + "ZONE SOLUTIONTIME=1\n";
    for (const std::string& text :
         {dump("x y z", rows("{x} {y} {z}")) + dump("x y z", rows("{x} {y} {z}", 1)), zones + rows("{x} {y} {z}", 1),
          "12\n0\n" + rows("O {x} {y} {z}") + "12\ni = 1, time = 0.5, E = -3\n" + rows("O {x} {y} {z}", 1) + "\n"}) {
        const std::vector<PointCloud> frames = parse_particles(text, "a.xyz").frames;
        ASSERT_EQ(frames.size(), 2) << text;
        EXPECT_EQ(frames[0].positions, points);
        EXPECT_EQ(frames[1].positions.back(), points.back() + dvec3(1, 0, 0));
    }
    EXPECT_EQ(parse_particles(dump("id xs ys zs", rows("{n} {x} {y} {z}")), "a.dump").frames[0].positions[0],
              dvec3(1.25, 1.375, 2.625));
    const std::string tilted = "ITEM: BOX BOUNDS xy xz yz\n0 3 1\n0 2 0\n0 2 0\nITEM: ATOMS xs ys zs\n0.5 1 0.5\n";
    EXPECT_EQ(parse_particles(tilted, "a.dump").frames[0].positions[0], dvec3(2, 2, 1));
}

TEST(Tables, ErrorsNameTheirLine) {
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             {"1,2,3\n4,five,6", "a.csv:2: \"five\""},
             {"1,2,3\n4,5", "a.csv:2: this row has 2"},
             {"1,2,3\n4,nan,6", "a.csv:2: \"nan\""},
             {"x,y,z\n#DIV/0!,2,3", "a.csv:2: \"#DIV/0!\""},
             {"x,y,z,vx,vy\n1,2,3,4,5", "only two"},
             {"a,b,c\n1,2,3", "a.csv:1: no columns called x"},
             {"n/a,2,3\n4,5,6", "a.csv:1: \"n/a\""},
             {"3\ntitle\n1 2 3\n", "promises 3"},
             {"ITEM: TIMESTEP\n0\n", "cut short"},
             {"VARIABLES = X Y Z\nZONE I=3, DATAPACKING=BLOCK\n1 2 3\n", "a.csv:2: only ordered zones"}})
        EXPECT_TRUE(contains_text(error_in(text, "a.csv"), cause));
}

TEST(Tables, WhatIsAmbiguousAsksForTheColumnsAndTakesThem) {
    for (const std::string& text : {rows("0 {x} {y} {z}"), "# heat x y z as measured\n" + rows("7.5 {x} {y} {z}"),
                                    "a b c d\n" + rows("7.5 {x} {y} {z}"), "# t x y h\n" + rows("7.5 {x} {y} {z}")}) {
        EXPECT_TRUE(contains_text(error_in(text, "a.txt"), "--columns"));
        expect_cloud(text, "a.txt", false, {{"2", "3", "4"}, {}});
    }
    const std::string named = "p,q,r [m],d,e,f\n" + rows("{u},{v},{w},{x},{y},{z}");
    expect_cloud(named, "a.csv", true, {{"d", "E", "f"}, {"p", "q", "r"}});
    expect_cloud("x,y,z,vx,vy\n" + rows("{x},{y},{z},1,2"), "a.csv", false, {{}, {"none"}});
    EXPECT_TRUE(contains_text(error_in(named, "a.csv", {{"d", "e", "7"}, {}}), "\"7\" is not in the file"));
    EXPECT_TRUE(contains_text(error_in(named, "a.csv", {{"d", "e", "d"}, {}}), "twice"));
    EXPECT_EQ(notes_of("X,Y,Z,u,v,w\n1,2,3,4,5,6", "a.csv"),
              R"(position from "X", "Y", "Z"; velocity from "u", "v", "w")");
}

std::string gzipped(const std::string& bytes) {
    z_stream stream{};
    deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    std::string packed(bytes.size() + 100, '\0');
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = bytes.size();
    stream.next_out = reinterpret_cast<Bytef*>(packed.data());
    stream.avail_out = packed.size();
    deflate(&stream, Z_FINISH);
    packed.resize(stream.total_out);
    deflateEnd(&stream);
    return packed;
}

TEST(Gzip, EveryMemberIsReadAndACutOneIsRefused) {
    const std::string text = rows("{x},{y},{z}");
    const std::string members = gzipped(text.substr(0, 90)) + gzipped("") + gzipped(text.substr(90));
    expect_cloud(members + std::string(7, '\0'), "a.csv.gz", false);
    EXPECT_TRUE(contains_text(error_in(members.substr(0, members.size() - 9), "a.csv.gz"), "cut short"));
}

std::string legacy_vtk(const std::string& arrays) {
    return "# vtk DataFile Version 5.1\n\nASCII\nDATASET POLYDATA\nPOINTS 12 float\n" + rows("{x} {y} {z}") +
           "VERTICES 2 1\n\nOFFSETS vtktypeint64\n0 1\n\nCONNECTIVITY vtktypeint64\n0\nPOINT_DATA 12\n" + arrays;
}

TEST(Vtk, TheVelocityIsFoundAmongAnyOtherArrays) {
    const std::string vectors = rows("{u} {v} {w}");
    const std::string others = rows("9 9 9");
    const auto scalars = [](const std::string& name, const std::string& row) {
        return "SCALARS " + name + " float\n\nLOOKUP_TABLE default\n" + rows(row);
    };
    const std::vector<std::string> cases = {
        "VECTORS U float\n" + vectors,
        "VECTORS U float\n" + others + "VECTORS Fluid%20Velocity%20[m/s] float\n" + others + "VECTORS Vel float\n" +
            vectors,
        "VECTORS velocity float\n" + vectors + "VECTORS v float\n" + others,
        "VECTORS U float\n" + others + scalars("vz", "{w}") + scalars("vx", "{u}") + scalars("vy", "{v}"),
        "TENSORS6 stress double\n" + rows("1 2 3 4 5 6") +
            "METADATA\nCOMPONENT_NAMES\nxx\n\n\nxy\n\n\nINFORMATION 0\n\n" + "FIELD f 4\nname 1 12 string\n" +
            rows("") + "\nNULL_ARRAY\nflag 1 12 bit\n" + rows("1") + "v 3 12 float\n" + vectors};
    for (const std::string& arrays : cases) expect_cloud(legacy_vtk(arrays), "a.vtk", true);
    const std::string unknown = legacy_vtk("VECTORS flow float\n" + vectors);
    EXPECT_TRUE(contains_text(notes_of(unknown, "a.vtk"), "--velocity can name one of \"flow\""));
    expect_cloud(unknown, "a.vtk", true, {{}, {"flow"}});
    EXPECT_TRUE(contains_text(error_in(unknown, "a.vtk", {{}, {"wind"}}), "\"flow\""));
}

std::string bytes_of(const std::vector<dvec3>& vectors, std::endian order) {
    std::string bytes;
    for (const dvec3& vector : vectors) {
        for (int axis = 0; axis < 3; ++axis) append_bytes(bytes, vector[axis], order);
    }
    return bytes;
}

TEST(Vtk, BinaryStringsAndBitsArePassedOver) {
    const std::string strings = "\xc2hi\x80\x64"s + std::string(100, 'a') + std::string(10, '\xc0');
    expect_cloud("# vtk DataFile Version 4.2\n\nBINARY\nDATASET POLYDATA\nPOINTS 12 double\n" +
                     bytes_of(points, std::endian::big) + "\nPOINT_DATA 12\nFIELD f 3\nname 1 12 string\n" + strings +
                     "\nflag 1 12 bit\n\xff\x0f\nv 3 12 double\n" + bytes_of(velocities, std::endian::big),
                 "a.vtk", true);
}

TEST(Vtk, ExportedParticlesAreReadBackAndAnyCutInTheirPointsIsRefused) {
    Particles particles;
    for (size_t k = 0; k < points.size(); ++k) particles.add(points[k], velocities[k], k);
    const std::string bytes = particles_as_vtk(particles, Scene());
    expect_cloud(bytes, "a.vtk", true);
    for (size_t kept = 0; kept < bytes.find("\nCELLS"); ++kept)
        EXPECT_TRUE(error_in(bytes.substr(0, kept), "a.vtk").starts_with("a.vtk: ")) << kept;
}

std::string packed_block(const std::string& method, const std::string& bytes) {
    std::string packed(1000, '\0');
    size_t size = 0;
    if (method == "LZ4") {
        size = LZ4_compress_default(bytes.data(), packed.data(), static_cast<int>(bytes.size()), 1000);
    } else {
        EXPECT_EQ(
            lzma_easy_buffer_encode(1, LZMA_CHECK_CRC32, nullptr, reinterpret_cast<const uint8_t*>(bytes.data()),
                                    bytes.size(), reinterpret_cast<uint8_t*>(packed.data()), &size, packed.size()),
            LZMA_OK);
    }
    return packed.substr(0, size);
}

TEST(Vtu, BlocksMayBePackedWithLz4OrLzma) {
    const std::string bytes = bytes_of(points, std::endian::little);
    for (const std::string method : {"LZ4", "LZMA"}) {
        const std::string first = packed_block(method, bytes.substr(0, 200));
        const std::string last = packed_block(method, bytes.substr(200));
        std::string file = R"(<VTKFile type="PolyData" compressor="vtk)" + method + R"(DataCompressor"><PolyData>
            <Piece NumberOfPoints="12"><Points><DataArray type="Float64" NumberOfComponents="3" format="appended" offset="0"/>
            </Points><PointData><DataArray Name="U" type="Float32" NumberOfComponents="3" format="ascii">)";
        file += rows("{u} {v} {w}") + R"(</DataArray></PointData></Piece></PolyData><AppendedData encoding="raw">_)";
        for (const size_t size : {size_t{2}, size_t{200}, bytes.size() - 200, first.size(), last.size()})
            append_bytes(file, static_cast<uint32_t>(size));
        file += first;
        expect_cloud(file + last, "a.vtp", true);
        EXPECT_TRUE(contains_text(error_in(file + std::string(last.size(), '\xff'), "a.vtp"), "damaged"));
    }
}

}  // namespace
}  // namespace decant
