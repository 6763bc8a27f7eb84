#pragma once
#include <cstdlib>
#include <map>
inline float tune(const char* n, float d){ static thread_local std::map<const char*,float> m; auto it=m.find(n); if(it!=m.end()) return it->second; auto e=getenv(n); return m[n]= e? (float)atof(e):d; }
