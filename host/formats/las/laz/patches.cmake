# Changes to LASzip's source in ${root}. None changes what a sound file holds, or matches twice.
function(patch_laszip name pattern replacement)
  file(READ ${root}/src/${name} text)
  string(REGEX REPLACE "${pattern}" "${replacement}" patched "${text}")
  if(NOT patched STREQUAL text)
    file(WRITE ${root}/src/${name} "${patched}")
  endif()
endfunction()

set(gap "[\r\n ]+")

# It fetches each byte with all the checks of istream::get(), which take a twelfth of its time.
patch_laszip(bytestreamin_istream.hpp "stream.get\\(\\);(${gap})if \\(stream.eof\\(\\)\\)"
             "stream.rdbuf()->sbumpc();\\1if (byte == EOF)")

# It calls itself for each switch to another sequence of GPS times, so a damaged file can overflow
# the stack. A sound one switches once for a point.
set(reading "(::read_gps_time\\(\\)|GPSTIME11_v2::read\\(U8\\* item, U32& context\\))")
foreach(version 2 3 4)
  set(name lasreaditemcompressed_v${version}.cpp)
  patch_laszip(${name} "${reading}${gap}{"
               "\\1{ int switches = 0; again: if (switches++ > 4) throw 4711;")
  patch_laszip(${name} "(&3;${gap})(read_gps_time\\(\\)|read\\(item, context\\));" "\\1goto again;")
endforeach()
