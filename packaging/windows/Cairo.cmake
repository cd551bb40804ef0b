# Cairo, for PDF and PNG files, with Windows' own fonts.
compile_library(png SOURCE libpng1.6 FILES png*.c EXCEPT /pngtest HEADERS . USING zlib)
configure_file(${ERPMETER_SOURCES}/libpng1.6/scripts/pnglibconf.h.prebuilt png/pnglibconf.h COPYONLY)

compile_library(pixman SOURCE pixman FILES pixman/*.c EXCEPT -arm-|-mips-|-mmx|-sse|-ssse|-vmx|-region\\.
                HEADERS pixman DEFINING PACKAGE=pixman TLS=__thread)

set(other_systems -xcb|-xlib|-quartz|-gl-|-egl|-glx|-wgl|-cogl|-os2|-directfb|-vg-|-ft-|/test-)
set(other_formats -ps-|-svg|-script|-xml|-tee|-win32-printing)
compile_library(cairo SOURCE cairo FILES src/*.c src/win32/*.c HEADERS src
                EXCEPT ${other_systems}|${other_formats}|/check-|-win32-debug
                DEFINING CAIRO_WIN32_STATIC_BUILD HAVE_CXX11_ATOMIC_PRIMITIVES HAVE_STDINT_H
                         HAVE_UINT64_T SIZEOF_VOID_P=8 SIZEOF_INT=4 SIZEOF_LONG=4 SIZEOF_LONG_LONG=8
                USING png pixman zlib gdi32 msimg32)
target_include_directories(cairo PRIVATE ${PROJECT_BINARY_DIR}/png)
set(features IMAGE_SURFACE RECORDING_SURFACE PDF_SURFACE WIN32_SURFACE WIN32_FONT USER_FONT PNG_FUNCTIONS)
list(TRANSFORM features REPLACE .+ "#define CAIRO_HAS_\\0 1\n")
string(JOIN "" features ${features})
file(CONFIGURE OUTPUT cairo/cairo-features.h CONTENT "#define CAIRO_FEATURES_H\n${features}")
file(CONFIGURE OUTPUT cairo/config.h CONTENT "")
