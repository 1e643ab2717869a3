#include "formats/registry/known.h"

#include "formats/atoms/atoms.h"
#include "formats/hdf5/hdf5.h"
#include "formats/las/las.h"
#include "formats/mesh/mesh_formats.h"
#include "formats/npy/npy.h"
#include "formats/pcd/pcd.h"
#include "formats/ply/ply.h"
#include "formats/text/text.h"
#include "formats/vtk/vtk.h"

#include <string.h>

#define CHANNELS \
    { {"red", "green", "blue", "alpha"}, false }
#define NORMALS \
    { {"nx", "ny", "nz"}, false }
#define SPLIT_VECTORS \
    { NULL, {{"red", "green", "blue", "alpha"}, true}, {{"nx", "ny", "nz"}, true}, 0, false, false }
#define AS_IN_VTK \
    { "VTK", {{"RGB"}, false}, {{"Normals"}, false}, 8, false, false }
#define TABLES ".csv .tsv .txt .xyz .csv.gz .tsv.gz .txt.gz .xyz.gz"

const file_format known_formats[] = {
    {".las .laz", ".las .laz", "LASF", .read = las_read, .write = las_write, .origin_format = "las",
     .convention = {"LA", CHANNELS, {{"nx", "ny", "nz"}, true}, 16, false, false},
     .holds_crs = true},
    {".pcd", ".pcd", "# .PCD", .read = pcd_read, .write = pcd_write, .origin_format = "pcd",
     .convention =
         {"PCD", CHANNELS, {{"normal_x", "normal_y", "normal_z"}, false}, 8, false, true}},
    {".npy", ".npy", "\x93NUMPY", .read = npy_read, .write = npy_write},
    {".ply", ".ply", "ply", .read = ply_read, .write = ply_write, .parse = ply_parse,
     .convention = {"PLY", CHANNELS, NORMALS, 8, false, false}},
    {".obj", ".obj", .write = obj_write, .parse = obj_parse,
     .convention = {"OBJ", CHANNELS, NORMALS, 8, true, false}},
    {".off", ".off", "OFF", .write = off_write, .parse = off_parse,
     .convention = {"OFF", CHANNELS, NORMALS, 8, true, false}},
    {".stl", NULL, "solid ", .parse = stl_parse},
    {TABLES, TABLES " -", .read = text_read, .write = text_write, .convention = SPLIT_VECTORS},
    {".lammpstrj .lammpstrj.gz", .recognises = lammps_recognises, .read = lammps_read},
    {".extxyz .extxyz.gz", .recognises = xyz_recognises, .read = xyz_read},
    {".pts .pts.gz", ".pts .pts.gz", .read = text_read, .write = text_write,
     .convention = {"text", CHANNELS, NORMALS, 8, false, false}},
    {".vtk", ".vtk", "# vtk DataFile", .read = vtk_legacy_read, .write = vtk_legacy_write,
     .parse = vtk_legacy_parse, .hides_faces = true, .convention = AS_IN_VTK},
    {".vtu .vtp .pvtu .pvtp", ".vtu .vtp", "<VTKFile", .read = vtk_xml_read, .write = vtk_xml_write,
     .parse = vtk_xml_parse, .hides_faces = true, .convention = AS_IN_VTK},
    {".h5 .hdf5 .h5part", ".h5 .hdf5", "\x89HDF", .read = hdf5_read, .write = hdf5_write},
    {0},
};

ending_list list_endings(bool written) {
    ending_list list = {""};
    for (const file_format *format = known_formats; is_format(format); format++) {
        const char *endings = written ? format->written_endings : format->read_endings;
        span rest = {endings, endings ? endings + strlen(endings) : NULL};
        while (span_find_word(&rest)) {
            span ending = span_take_word(&rest);
            size_t used = strlen(list.text);
            if (*ending.begin == '.')
                snprintf(list.text + used, sizeof list.text - used, "%s%.*s", used ? ", " : "",
                         QUOTED(ending));
        }
    }
    return list;
}
