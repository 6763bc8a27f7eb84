find_package(embree 4 QUIET)
if(NOT embree_FOUND)
  find_package(embree 3 REQUIRED)
endif()
find_package(meshoptimizer REQUIRED)
find_package(OpenEXR 3 REQUIRED)
find_package(OpenGL REQUIRED COMPONENTS EGL OpenGL)  # for its headers: EGL itself is loaded at run time
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET stb)
find_program(DECANT_GLAD glad REQUIRED)

set(glad_folder ${CMAKE_CURRENT_BINARY_DIR}/glad)
if(NOT EXISTS ${glad_folder}/src/gl.c)
  execute_process(COMMAND ${DECANT_GLAD} --api gl:core=3.3 --extensions= --reproducible --quiet --out-path ${glad_folder} c
                  COMMAND_ERROR_IS_FATAL ANY)
endif()

add_library(decant_render STATIC ${glad_folder}/src/gl.c)
decant_add_kernels(decant_render render_kernels SOURCES
  raster/gl/interop.cu raster/height_field/caustics.cu raster/height_field/water_maps.cu scene/liquid_mesh_kernels.cu
  scene/particle_sprites.cu)
decant_add_unit(decant_render render_scene
  output/ffmpeg.cpp output/image.cpp output/similarity.cpp output/video.cpp scene/coats.cpp scene/frame.cpp
  scene/lighting.cpp scene/liquid_mesh.cpp scene/studio.cpp scene/terrain_maps.cpp scene/wetness.cpp
  scene/wood_texture.cpp)
decant_add_unit(decant_render path_tracer
  path_tracer/depth_image.cpp path_tracer/embree_scene.cpp path_tracer/guided_filter.cpp path_tracer/integrator.cpp
  path_tracer/mixture_march.cpp path_tracer/open_image_denoise.cpp path_tracer/path_tracer.cpp
  path_tracer/photon_map.cpp path_tracer/specular_transport.cpp path_tracer/subsurface_walk.cpp)
decant_add_unit(decant_render raster
  raster/common/gpu_coats.cpp raster/common/gpu_scene.cpp raster/common/liquid_geometry.cpp raster/common/virtual_eyes.cpp
  raster/gl/debug_output.cpp raster/gl/headless_context.cpp raster/gl/objects.cpp raster/gl/program.cpp
  raster/gl/shared_buffer.cpp raster/height_field/height_field_pipeline.cpp raster/height_field/height_maps.cpp
  raster/mesh/camera/camera_pass.cpp raster/mesh/depth_layers/depth_layers_pass.cpp
  raster/mesh/interlace/interlace_pass.cpp raster/mesh/light_map/light_map_pass.cpp raster/mesh/mesh_pipeline.cpp
  raster/mesh/virtual_eye/virtual_eye_pass.cpp raster/mesh/virtual_eye/virtual_maps.cpp
  raster/overlays/particle_pass.cpp raster/overlays/whitewater_pass.cpp raster/overlays/wireframe_pass.cpp
  raster/refinement/change_map.cpp raster/refinement/refinement.cpp raster/renderer.cpp)
decant_embed(decant_render shader_files ${PROJECT_SOURCE_DIR}
  render/optics/absorption.glsl render/optics/fresnel.glsl render/optics/materials.glsl render/optics/optics.glsl
  render/optics/shapes.glsl render/optics/sky.glsl render/optics/tolerances.glsl render/optics/tone_map.glsl
  render/optics/coats.glsl render/optics/ice.glsl render/optics/lamps.glsl
  render/optics/rock.glsl render/optics/tiles.glsl render/optics/wood.glsl
  render/raster/blit/blit.frag.glsl render/raster/blit/blit.vert.glsl
  render/raster/common/albedo.glsl render/raster/common/bodies.glsl render/raster/common/bvh.glsl
  render/raster/common/camera.glsl render/raster/common/defaults.glsl render/raster/common/display.glsl
  render/raster/common/backdrop.glsl render/raster/common/coated.glsl render/raster/common/environment.glsl
  render/raster/common/gpu_scene.glsl render/raster/common/liquid.glsl
  render/raster/common/liquid_geometry.vert.glsl
  render/raster/gl/fullscreen.vert.glsl
  render/raster/height_field/ground_depth.frag.glsl render/raster/height_field/lighting.glsl
  render/raster/height_field/ray_march.glsl render/raster/height_field/sky.frag.glsl
  render/raster/height_field/solids.frag.glsl render/raster/height_field/underwater.frag.glsl
  render/raster/height_field/visibility.frag.glsl render/raster/height_field/water.frag.glsl
  render/raster/height_field/water_surface.glsl
  render/raster/mesh/ambient_occlusion.glsl render/raster/mesh/mixture.glsl render/raster/mesh/shading.glsl
  render/raster/mesh/transport.glsl render/raster/mesh/wetness.glsl
  render/raster/mesh/camera/sample_grid.glsl
  render/raster/mesh/camera/opaque.frag.glsl render/raster/mesh/camera/transmission.frag.glsl
  render/raster/mesh/depth_layers/depth_layers.frag.glsl render/raster/mesh/depth_layers/intersect_liquid.glsl
  render/raster/mesh/depth_layers/layer_keys.glsl
  render/raster/mesh/interlace/deinterlace.frag.glsl render/raster/mesh/interlace/motion.frag.glsl
  render/raster/mesh/interlace/reproject.frag.glsl
  render/raster/mesh/light_map/blur.frag.glsl render/raster/mesh/light_map/light_view.glsl
  render/raster/mesh/light_map/splat_photons.frag.glsl render/raster/mesh/light_map/splat_photons.vert.glsl
  render/raster/mesh/light_map/trace_photons.frag.glsl
  render/raster/mesh/virtual_eye/compose.frag.glsl render/raster/mesh/virtual_eye/look_up.frag.glsl
  render/raster/mesh/virtual_eye/map.frag.glsl render/raster/mesh/virtual_eye/map.vert.glsl
  render/raster/mesh/virtual_eye/pool_top.glsl
  render/raster/overlays/particle.frag.glsl render/raster/overlays/particle.vert.glsl
  render/raster/overlays/whitewater.frag.glsl render/raster/overlays/whitewater.vert.glsl
  render/raster/overlays/wireframe.frag.glsl)
target_include_directories(decant_render SYSTEM PUBLIC ${glad_folder}/include)
target_compile_definitions(decant_render PUBLIC DECANT_EMBREE_MAJOR=${embree_VERSION_MAJOR})
target_link_libraries(decant_render PUBLIC decant_surface
  PRIVATE embree meshoptimizer::meshoptimizer OpenEXR::OpenEXR PkgConfig::Stb ${CMAKE_DL_LIBS})
