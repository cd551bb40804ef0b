# Turns the headers' plain comments into Doxygen's.
/^}  \/\/ namespace/b
/\/\//!b
# Doxygen would take these for its own commands.
s#(//.*[^\\])([@<>])#\1\\\2#
# A file's first comment describes the file, and that of erpmeter.hpp the whole interface.
1s#^// (The whole public API)#/// \\mainpage\n/// [Back to the manual](../docs/cpp.html)\n///\n/// \1#
1s#^// #/// \\file\n/// #
s#^( *)// ?([^/]|$)#\1/// \2#
s#([^ /] +)// #\1///< #
