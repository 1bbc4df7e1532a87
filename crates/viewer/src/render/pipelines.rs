//! The wgpu pipelines for shadows, meshes, onion skins, the ground and lines.

use eframe::wgpu::{self, BindingType, CompareFunction, PrimitiveTopology, VertexStepMode, vertex_attr_array};

pub(super) const COLOR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(super) const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
pub(super) const SAMPLES: u32 = 4;

/// The ways of drawing, and the layouts of the shader's three groups.
pub(super) struct Pipelines {
    pub(super) groups: [wgpu::BindGroupLayout; 3],
    pub(super) shadow: wgpu::RenderPipeline,
    pub(super) opaque: wgpu::RenderPipeline,
    pub(super) blended: wgpu::RenderPipeline,
    pub(super) ghost: wgpu::RenderPipeline,
    pub(super) ground: wgpu::RenderPipeline,
    /// For those that meshes hide, and those drawn over everything.
    pub(super) lines: [wgpu::RenderPipeline; 2],
}

impl Pipelines {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = |sample_type| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let groups = [
            vec![uniform],
            vec![texture(wgpu::TextureSampleType::Depth), BindingType::Sampler(wgpu::SamplerBindingType::Comparison)],
            vec![
                uniform,
                texture(wgpu::TextureSampleType::Float { filterable: true }),
                BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
            ],
        ];
        let groups = groups.map(|types| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entries: Vec<_> = types
                .into_iter()
                .zip(0..)
                .map(|(ty, binding)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
                .collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        });

        let module = device.create_shader_module(wgpu::include_wgsl!("shader.wgsl"));
        let moving = vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32];
        let uv_and_color = vertex_attr_array![3 => Float32x2, 4 => Float32x4];
        let line = vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x4, 3 => Float32];
        let [moving, uv_and_color, line] = [
            (&moving[..], VertexStepMode::Vertex),
            (&uv_and_color, VertexStepMode::Vertex),
            (&line, VertexStepMode::Instance),
        ]
        .map(|(attributes, step_mode)| {
            Some(wgpu::VertexBufferLayout {
                array_stride: attributes.iter().map(|attribute| attribute.format.size()).sum(),
                step_mode,
                attributes,
            })
        });

        // `name` starts the names of its two stages in the shader.
        let pipeline = |name: &str,
                        used_groups: usize,
                        buffers: &[Option<wgpu::VertexBufferLayout>],
                        is_solid: bool,
                        compare| {
            let (is_shadow, is_quad) = (name == "shadow", matches!(name, "ground" | "line"));
            let layouts: Vec<_> = groups[..used_groups].iter().map(Some).collect();
            let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label: None,
                bind_group_layouts: &layouts,
                immediate_size: 0,
            });
            let targets = [Some(wgpu::ColorTargetState {
                blend: (!is_solid).then_some(wgpu::BlendState::ALPHA_BLENDING),
                ..COLOR.into()
            })];
            let (vertex, fragment, module) = (format!("{name}_vertex"), format!("{name}_fragment"), &module);
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(name),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(&vertex),
                    compilation_options: Default::default(),
                    buffers,
                },
                fragment: (!is_shadow).then(|| wgpu::FragmentState {
                    module,
                    entry_point: Some(&fragment),
                    compilation_options: Default::default(),
                    targets: &targets,
                }),
                primitive: wgpu::PrimitiveState {
                    topology: if is_quad { PrimitiveTopology::TriangleStrip } else { PrimitiveTopology::TriangleList },
                    ..Default::default()
                },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH,
                    depth_write_enabled: Some(is_solid),
                    depth_compare: Some(compare),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: wgpu::MultisampleState {
                    count: if is_shadow { 1 } else { SAMPLES },
                    ..Default::default()
                },
                multiview_mask: None,
                cache: None,
            })
        };
        let (mesh, nearer) = ([moving, uv_and_color], CompareFunction::LessEqual);
        Self {
            shadow: pipeline("shadow", 1, &mesh[..1], true, nearer),
            opaque: pipeline("mesh", 3, &mesh, true, nearer),
            blended: pipeline("mesh", 3, &mesh, false, nearer),
            ghost: pipeline("ghost", 1, &mesh[..1], false, nearer),
            ground: pipeline("ground", 2, &[], false, nearer),
            lines: [nearer, CompareFunction::Always]
                .map(|compare| pipeline("line", 1, std::slice::from_ref(&line), false, compare)),
            groups,
        }
    }
}
